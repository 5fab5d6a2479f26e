package io.packtree.internal.kafka.clock;

import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.kafka.directory.StoreSite;
import io.packtree.internal.kafka.spec.ExpiryState;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Tells an expiring store what has expired, and has it swept out. Any thread may read it.
 *
 * <p>Entries expire by the task's stream time, which Streams commits with the input offsets. A
 * standby, a global task and a task that is restoring have none, and go by the timestamps of their
 * writes. That is only an estimate, since a punctuation may have stamped one with the wall clock.
 * So it is given up as soon as the stream time is known.
 *
 * <p>A reset of the input offsets sets the stream time back. What had expired by then stays gone,
 * but the earlier horizon must not touch what is written afterwards.
 */
public final class ExpiryClock {
  /** So expired entries take about half as much space as the live ones, at most. */
  private static final int SWEEPS_A_LIFETIME = 2;

  /** A sweep cannot be taken back, so it goes by the median of so many writes, not their latest. */
  private static final int WRITES_A_MEDIAN = 1024;

  private final StoreSite site;
  private final Database database;
  private final TaskClocks task;
  private final long timeToLiveMs;
  private final long sweepIntervalMs;
  private final RecordTime certainTime;
  private final Thread streamThread = Thread.currentThread();

  /** What an earlier run had reached. It is given up before it would hide a live write. */
  private volatile Horizon stored;

  /** An estimate that the stream time fell short of, until the stream thread has found out why. */
  private volatile @Nullable Horizon contradicted;

  /** Null while the stream time is known. */
  private volatile @Nullable Estimate estimate;

  /** The horizon that goes with the committed entries, while there are uncommitted ones. */
  private volatile Horizon beforeWrites;

  /** A task that restores does not look at the wall clock, so the one that it tells grows stale. */
  private volatile long lastRestoreMs = TaskClocks.UNKNOWN;

  private volatile long sweptInterval;

  private final class Estimate {
    final Horizon atStart;
    final RecordTime time = new RecordTime(site.name(), ExpiryClock.this::wallClockMs);
    final long[] recentMs = new long[WRITES_A_MEDIAN];
    int recent;

    Estimate(Horizon atStart) {
      this.atStart = atStart;
    }

    Horizon horizon() {
      return atStart.max(horizonAt(time.nowMs()));
    }

    void add(long timeMs) {
      time.advanceTo(timeMs);
      recentMs[recent++] = timeMs;
      if (recent == recentMs.length) {
        recent = 0;
        Arrays.sort(recentMs);
        long medianMs = recentMs[recentMs.length / 2];
        sweepIfDue(horizonAt(Math.min(Math.min(medianMs, timeMs), time.nowMs())));
      }
    }
  }

  public ExpiryClock(StoreSite site, Database database, ExpiryState state) {
    this.site = site;
    this.database = database;
    this.task = new TaskClocks(site.context());
    this.timeToLiveMs = site.spec().timeToLiveMs();
    this.sweepIntervalMs = Math.max(1, timeToLiveMs / SWEEPS_A_LIFETIME);
    this.stored = state.certain();
    this.certainTime = new RecordTime(site.name(), this::wallClockMs);
    this.estimate = new Estimate(state.estimated());
    this.beforeWrites = state.horizon();
    this.sweptInterval = state.isSweepDue() ? 0 : stored.ms() / sweepIntervalMs;
  }

  /** Catches up with the task. */
  public Horizon horizon() {
    return certainHorizon().max(estimatedHorizon());
  }

  private Horizon certainHorizon() {
    long timeMs = task.streamTimeMs();
    boolean counts = certainTime.advanceTo(timeMs);
    if (!counts) {
      // A record from the future leaves the stream time there for good.
      timeMs = task.inputTimeMs();
      counts = certainTime.advanceTo(timeMs);
    }
    Horizon certain = stored.max(horizonAt(certainTime.nowMs()));
    if (counts && timeMs >= 0 && estimate != null) {
      giveUpEstimate(certain);
    }
    Horizon estimated = contradicted;
    if (estimated != null && Thread.currentThread().equals(streamThread)) {
      contradicted = null;
      if (TaskStatus.hasNoCommittedTime(site)) {
        // Only the changelog is left to tell what time it was before the reset.
        stored = stored.max(estimated);
        return certain.max(estimated);
      }
    }
    return certain;
  }

  /** It may have been far ahead, and so may the sweeps that it has asked for. */
  private void giveUpEstimate(Horizon certain) {
    database.atomically(
        () -> {
          Horizon estimated = estimatedHorizon();
          if (estimated.ms() > certain.ms()) {
            contradicted = estimated;
          }
          estimate = null;
          holdSweepsAt(certain);
          return true;
        });
  }

  private void holdSweepsAt(Horizon horizon) {
    sweptInterval = Math.min(sweptInterval, intervalOf(horizon));
    database.dropNothingAfter(horizon);
  }

  /** Must come before an entry of that time is stored. */
  private void makeWayFor(long timeMs) {
    if (timeMs < 0 || timeMs >= stored.ms()) {
      return;
    }
    certainHorizon();
    Horizon own = horizonAt(certainTime.nowMs());
    if (timeMs >= own.ms()) {
      deleteHiddenBy(stored);
      database.atomically(
          () -> {
            stored = Horizon.NONE;
            holdSweepsAt(own);
            return true;
          });
    }
  }

  /** A sweep would not do: it runs beside the writer, and cannot tell old entries from new ones. */
  private void deleteHiddenBy(Horizon horizon) {
    Progress progress = new Progress("Deleting what had expired in store " + site.name());
    try (Snapshot snapshot = database.snapshot()) {
      Cursor entry = snapshot.cursor(KeyRange.ALL, true);
      while (entry.next()) {
        if (horizon.hides(entry.value())) {
          database.restore(sink -> sink.accept(entry.key(), null));
          progress.add(1, entry.key().length);
        }
      }
    }
    progress.finish();
  }

  private Horizon estimatedHorizon() {
    Estimate known = estimate;
    return known == null ? Horizon.NONE : known.horizon();
  }

  private Horizon horizonAt(long timeMs) {
    return new Horizon(timeMs < timeToLiveMs ? 0 : timeMs - timeToLiveMs + 1);
  }

  /** For READ_COMMITTED, which must not see an entry expire that an uncommitted write renewed. */
  public Horizon committedHorizon() {
    return database.atomically(
        () -> {
          if (!database.hasTentativeWrites()) {
            beforeWrites = horizon();
          }
          return beforeWrites;
        });
  }

  /** The timestamp for a value that brings none. Without one, an entry would never expire. */
  public long writeTimeMs() {
    long timeMs = task.writeTimeMs();
    return timeMs >= 0 ? timeMs : wallClockMs();
  }

  /** Must come before each put or delete. A delete has a negative time. */
  public void beforeWrite(long timeMs) {
    if (estimate != null || contradicted != null) {
      certainHorizon();
    }
    makeWayFor(timeMs);
    if (site.transactional()) {
      committedHorizon();
    }
  }

  /** The same for a batch of restored records, which may come from after a reset. */
  public void beforeRestore(long[] timesMs) {
    long lastMs = TaskClocks.UNKNOWN;
    for (long timeMs : timesMs) {
      makeWayFor(timeMs);
      lastMs = timeMs >= 0 ? timeMs : lastMs;
    }
    if (lastMs >= 0) {
      database.dropNothingAfter(new Horizon(lastMs));
    }
  }

  /** Must follow each put or delete. */
  public void afterWrite(long timeMs) {
    sweepIfDue(certainHorizon());
    if (timeMs >= 0 && !task.keepsStreamTime()) {
      estimateBy(timeMs);
    }
  }

  /** The same for a batch of restored records. */
  public void afterRestore(long[] timesMs) {
    lastRestoreMs = System.currentTimeMillis();
    Arrays.stream(timesMs).filter(timeMs -> timeMs >= 0).forEach(this::estimateBy);
  }

  private void estimateBy(long timeMs) {
    Estimate known = estimate;
    if (known == null) {
      known = new Estimate(Horizon.NONE);
      estimate = known;
    }
    known.add(timeMs);
  }

  /** For a commit, which {@link #afterCommit} must follow. */
  public ExpiryState state() {
    Horizon certain = certainHorizon();
    boolean isSweepDue = intervalOf(certain) > sweptInterval || database.isDroppingExpired();
    return new ExpiryState(certain, estimatedHorizon(), isSweepDue);
  }

  public void afterCommit(ExpiryState committed) {
    sweepIfDue(committed.certain());
  }

  /** Must follow a write, or the commit of this horizon: see {@link Database#dropExpired}. */
  private void sweepIfDue(Horizon reached) {
    if (intervalOf(reached) > sweptInterval) {
      // A store without a changelog also commits on a background thread.
      database.atomically(
          () -> {
            boolean isDue = intervalOf(reached) > sweptInterval;
            if (isDue) {
              sweptInterval = intervalOf(reached);
              database.dropExpired(reached);
            }
            return isDue;
          });
    }
  }

  /** Intervals are fixed in time, so that frequent restarts cannot put a sweep off for ever. */
  private long intervalOf(Horizon horizon) {
    return horizon.ms() / sweepIntervalMs;
  }

  private long wallClockMs() {
    long taskMs = task.wallClockMs();
    return taskMs > 0 ? Math.max(taskMs, lastRestoreMs) : System.currentTimeMillis();
  }
}
