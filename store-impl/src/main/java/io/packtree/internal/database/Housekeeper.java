package io.packtree.internal.database;

import static io.packtree.internal.file.SharedThreads.CHECKPOINTS;
import static io.packtree.internal.file.SharedThreads.TIDYING;

import io.packtree.internal.file.ClosedException;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A database's background work, on threads that all databases share. */
public final class Housekeeper implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Housekeeper.class);

  private static final long LONGEST_TICK_MS = 1000;
  private static final long TIDYING_TURN_MS = 250;
  private static final int INTERVALS_UNTIL_QUIET = 3;

  private final String name;
  private final Database database;
  private final long checkpointIntervalMs;
  private final long snapshotIdleLimitMs;
  private final long tickMs;
  private final List<Future<?>> tasks;

  private long lastCheckpointStartMs = nowMs();
  private long lastCheckpointDurationMs;
  private long lastWriteMs = nowMs();
  private long writesSeen;
  private final AtomicBoolean earlyCheckpointIsQueued = new AtomicBoolean();
  private volatile boolean hasReportedFailure;

  public Housekeeper(
      String name, Database database, long checkpointIntervalMs, long snapshotIdleLimitMs) {
    this.name = name;
    this.database = database;
    this.checkpointIntervalMs = checkpointIntervalMs;
    this.snapshotIdleLimitMs = snapshotIdleLimitMs;
    this.tickMs = Math.max(1, Math.min(LONGEST_TICK_MS, checkpointIntervalMs / 10));
    this.tasks =
        List.of(
            schedule(CHECKPOINTS, this::checkpointIfDue, tickMs),
            schedule(TIDYING, this::tidy, Math.max(100, tickMs)));
  }

  private Future<?> schedule(ScheduledExecutorService pool, Runnable work, long periodMs) {
    return pool.scheduleWithFixedDelay(
        () -> runReportingFailure(work), periodMs, periodMs, TimeUnit.MILLISECONDS);
  }

  private void runReportingFailure(Runnable work) {
    try {
      work.run();
    } catch (ClosedException e) {
      LOG.trace("Store {} was closed during background work", name, e);
    } catch (RuntimeException | Error e) {
      // The database has stopped writing, and its owner hears why at the next put or commit.
      if (!hasReportedFailure) {
        hasReportedFailure = true;
        LOG.error("Background work failed for store {}", name, e);
      }
    }
  }

  /** To be called after each commit. */
  public void committed() {
    if (database.needsEarlyCheckpoint() && earlyCheckpointIsQueued.compareAndSet(false, true)) {
      CHECKPOINTS.execute(
          () -> {
            runReportingFailure(database::checkpoint);
            earlyCheckpointIsQueued.set(false);
          });
    }
  }

  /** Starts early enough to finish within the interval, if it takes as long as last time. */
  private void checkpointIfDue() {
    long startMs = nowMs();
    long waitMs = checkpointIntervalMs - 2 * tickMs - lastCheckpointDurationMs;
    if (startMs - lastCheckpointStartMs >= waitMs && database.checkpoint()) {
      lastCheckpointStartMs = startMs;
      lastCheckpointDurationMs = nowMs() - startMs;
    }
  }

  private void tidy() {
    int abandoned = database.closeAbandonedSnapshots(snapshotIdleLimitMs);
    if (abandoned > 0) {
      LOG.warn(
          "Closed {} abandoned iterators of store {}. Close each iterator after use.",
          abandoned,
          name);
    }
    long startMs = nowMs();
    long writes = database.writes();
    if (writes == writesSeen) {
      repeatForOneTurn(() -> database.writes() == writes && database.settle());
    } else {
      writesSeen = writes;
      lastWriteMs = startMs;
    }
    boolean quiet = (startMs - lastWriteMs) / INTERVALS_UNTIL_QUIET >= checkpointIntervalMs;
    repeatForOneTurn(() -> database.compact(quiet));
  }

  private static void repeatForOneTurn(BooleanSupplier step) {
    long endMs = nowMs() + TIDYING_TURN_MS;
    for (boolean more = true; more && nowMs() < endMs; ) {
      more = step.getAsBoolean();
    }
  }

  private static long nowMs() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }

  /** Work that has begun ends when the database is closed. */
  @Override
  public void close() {
    tasks.forEach(task -> task.cancel(false));
  }
}
