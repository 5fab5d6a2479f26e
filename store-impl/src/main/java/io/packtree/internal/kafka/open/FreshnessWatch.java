package io.packtree.internal.kafka.open;

import io.packtree.internal.engine.checkpoint.Commit;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.file.ClosedException;
import io.packtree.internal.engine.jvm.SharedThreads;
import io.packtree.internal.kafka.clock.TaskStatus;
import io.packtree.internal.kafka.directory.Freshness;
import io.packtree.internal.kafka.directory.Freshness.Lag;
import io.packtree.internal.kafka.directory.StoreSite;
import io.packtree.internal.kafka.settings.Settings;
import io.packtree.internal.kafka.spec.KafkaVersion;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps an open store's {@link Freshness} up to date. It looks at the store from the background,
 * and so adds nothing to a put. Each time that it keeps is a lower bound, and only grows.
 */
final class FreshnessWatch {
  private static final Logger LOG = LoggerFactory.getLogger(FreshnessWatch.class);
  private static final long SHORTEST_TICK_MS = 100;
  private static final long LONGEST_TICK_MS = 1000;
  private static final long LONGEST_REFRESH_MS = 60_000;

  /** So an idle store's checkpoint never seems older than this fraction of the greatest age. */
  private static final int REFRESHES_AN_AGE = 20;

  private record Finding(Commit commit, Freshness freshness) {}

  private final StoreSite site;
  private final Database database;
  private final PositionTracker tracker;
  private final TaskStatus task;
  private final boolean writesItsChangelog;
  private final long idleRefreshMs;
  private final long busyRefreshMs;
  private final Commit atOpening;
  private final Future<?> ticks;

  // When each was last known to be at the changelog's end. The database's lock guards these.
  private long contentsCurrentMs;
  private long commitCurrentMs;
  private long checkpointCurrentMs;

  /** An earlier commit, whose time holds for the checkpoint once that has caught up with it. */
  private Commit awaited;

  private long awaitedCurrentMs;
  private long unchangedAtMs;
  private long writesSeen;
  private long lastWriteMs = -1;
  private boolean isRestoredSinceCommit;
  private boolean isReplaying;
  private boolean hasProcessed;

  // This object's monitor guards these. It comes before the database's lock.
  private @Nullable Finding saved;
  private long savedAtMs;
  private boolean isStopped;

  FreshnessWatch(StoreSite site, Database database, PositionTracker tracker, Settings settings)
      throws IOException {
    this.site = site;
    this.database = database;
    this.tracker = tracker;
    task = new TaskStatus(site);
    writesItsChangelog = !site.isGlobal() && !site.readsFrom(site.topic());
    idleRefreshMs = Math.min(LONGEST_REFRESH_MS, settings.checkpointMaxAgeMs() / REFRESHES_AN_AGE);
    busyRefreshMs = Math.min(idleRefreshMs, settings.checkpointIntervalMs());

    unchangedAtMs = System.currentTimeMillis();
    atOpening = database.lastCommit();
    awaited = atOpening;
    // A store that starts empty can miss no deletion from before its start.
    contentsCurrentMs =
        awaited.exists() ? Freshness.read(site.disk(), awaited).currentAtMs() : unchangedAtMs;
    commitCurrentMs = contentsCurrentMs;
    checkpointCurrentMs = contentsCurrentMs;
    long tickMs = Math.max(SHORTEST_TICK_MS, Math.min(LONGEST_TICK_MS, busyRefreshMs));
    ticks =
        SharedThreads.WORK.scheduleWithFixedDelay(
            this::tick, tickMs, tickMs, TimeUnit.MILLISECONDS);
  }

  /** Must come before each batch from the changelog. */
  void beforeRestore() {
    database.atomically(
        () -> {
          isRestoredSinceCommit = true;
          isReplaying = true;
          lastWriteMs = System.currentTimeMillis();
          return true;
        });
  }

  /** Runs a commit, on the thread that writes or restores. */
  void commit(Runnable commit) {
    database.atomically(this::lookBeforeCommit);
    commit.run();
    database.atomically(
        () -> {
          commitCurrentMs = contentsCurrentMs;
          isRestoredSinceCommit = false;
          return look();
        });
  }

  private long lookBeforeCommit() {
    if (isRestoredSinceCommit && task.hasRestoredToTheEnd()) {
      contentsCurrentMs = Math.max(contentsCurrentMs, lastWriteMs);
    }
    return look();
  }

  /** Whether the task was last seen to process records, and not to restore. */
  boolean isProcessing() {
    return database.atomically(
        () -> (hasProcessed && !isReplaying) || database.hasTentativeWrites());
  }

  /** Returns the time. */
  private long look() {
    long nowMs = System.currentTimeMillis();
    boolean hasWrites = database.hasUncommittedWrites();
    boolean hasPuts = database.hasTentativeWrites();
    boolean isWriting = database.writes() != writesSeen;
    writesSeen = database.writes();
    if (hasWrites && isWriting) {
      lastWriteMs = nowMs;
    }
    // A global store may be restored through its processor, so its puts prove nothing.
    if ((hasPuts && isWriting && !site.isGlobal()) || task.isUpToDate()) {
      contentsCurrentMs = Math.max(contentsCurrentMs, nowMs);
      isReplaying = false;
      hasProcessed = true;
    }
    if (!hasWrites) {
      unchangedAtMs = nowMs;
      commitCurrentMs = contentsCurrentMs;
    } else if (hasPuts && writesItsChangelog && !isRestoredSinceCommit) {
      // All that follows the commit in the changelog is our own, and was written after that look.
      commitCurrentMs = Math.max(commitCurrentMs, unchangedAtMs);
    }
    return nowMs;
  }

  /** Null while nothing has been learnt that the file does not say. */
  private @Nullable Finding findingAbout(Commit checkpoint) {
    Commit last = database.lastCommit();
    if (checkpoint.equals(last)) {
      checkpointCurrentMs = commitCurrentMs;
    }
    if (checkpoint.equals(awaited) || checkpoint.timeMs() > awaited.timeMs()) {
      checkpointCurrentMs = Math.max(checkpointCurrentMs, awaitedCurrentMs);
      awaited = last;
      awaitedCurrentMs = commitCurrentMs;
    }
    if (!hasProcessed && !isReplaying) {
      // A commit that only renews the one that was opened is no fresher than that.
      return checkpoint.equals(atOpening) || !atOpening.exists()
          ? null
          : new Finding(checkpoint, Freshness.unknown(checkpointCurrentMs));
    }
    boolean hasWrites = database.hasUncommittedWrites();
    boolean isBehind = hasWrites || !checkpoint.equals(last);
    Lag lag =
        isReplaying
            ? Lag.REPLAY
            : hasWrites ? uncommitted() : isBehind ? Lag.NEXT_COMMIT : Lag.NONE;
    return new Finding(
        checkpoint,
        isBehind
            ? new Freshness(checkpointCurrentMs, lag, lastWriteMs, tracker.toOffsets())
            : new Freshness(checkpointCurrentMs, lag, -1, Map.of()));
  }

  private Lag uncommitted() {
    if (site.isWipedOnDoubt()) {
      return Lag.EXACTLY_ONCE;
    }
    boolean waitsForOffsets = site.isGlobal() || !KafkaVersion.AT_LEAST_4_3;
    return waitsForOffsets && site.topic() != null ? Lag.OFFSET_THRESHOLD : Lag.NEXT_COMMIT;
  }

  private synchronized void tick() {
    try {
      Finding found =
          isStopped
              ? null
              : database.atomically(
                  () -> {
                    look();
                    return findingAbout(database.durableCommit());
                  });
      if (found != null && isDue(found)) {
        save(found);
      }
    } catch (ClosedException e) {
      LOG.trace("Store {} was closed during a look at it", site.name(), e);
    }
  }

  private boolean isDue(Finding found) {
    Finding known = saved;
    if (known == null
        || !known.commit.equals(found.commit)
        || known.freshness.lag() != found.freshness.lag()) {
      return true;
    }
    long refreshMs = found.freshness.lag() == Lag.NONE ? idleRefreshMs : busyRefreshMs;
    return !known.equals(found) && Math.abs(System.currentTimeMillis() - savedAtMs) >= refreshMs;
  }

  private void save(Finding found) {
    saved = found;
    savedAtMs = System.currentTimeMillis();
    try {
      found.freshness.write(site.disk(), found.commit);
    } catch (IOException e) {
      LOG.debug("Cannot note how fresh store {} is. Its checkpoint will age.", site.name(), e);
    }
  }

  /** Closes the database, which makes its last commit the checkpoint, and leaves word of that. */
  synchronized void closeWithDatabase() throws IOException {
    isStopped = true;
    ticks.cancel(false);
    Finding last;
    try (database) {
      last =
          database.atomically(
              () -> {
                look();
                return findingAbout(database.lastCommit());
              });
    }
    if (last != null) {
      save(last);
    }
  }
}
