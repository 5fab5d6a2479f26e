package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.jvm.SharedThreads.CHECKPOINTS;
import static io.packtree.internal.engine.jvm.SharedThreads.TIDYING;
import static io.packtree.internal.engine.jvm.SharedThreads.WRITING;

import io.packtree.internal.engine.file.ClosedException;
import io.packtree.internal.engine.policy.Activity;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a database's {@link Maintenance} on threads that all databases share. */
public final class Housekeeper implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Housekeeper.class);
  private static final long LONGEST_TICK_MS = 1000;

  private final String name;
  private final Maintenance maintenance;
  private final long checkpointIntervalMs;
  private final long snapshotIdleLimitMs;
  private final long tickMs;
  private final List<Future<?>> tasks;
  private final Chore flushing;
  private final Chore merging;
  private final Chore compacting;
  private final Chore earlyCheckpoint;

  private long lastCheckpointStartMs = nowMs();
  private long lastCheckpointDurationMs;
  private long lastWriteMs = nowMs();
  private long writesSeen;
  private volatile boolean isQuiet;
  private volatile boolean isClosed;
  private volatile boolean hasReportedRetry;
  private volatile boolean hasReportedStop;

  public Housekeeper(
      String name, Database database, long checkpointIntervalMs, long snapshotIdleLimitMs) {
    this.name = name;
    this.maintenance = database.maintenance();
    this.checkpointIntervalMs = checkpointIntervalMs;
    this.snapshotIdleLimitMs = snapshotIdleLimitMs;
    this.tickMs = Math.max(1, Math.min(LONGEST_TICK_MS, checkpointIntervalMs / 10));
    this.earlyCheckpoint =
        new Chore(
            CHECKPOINTS, () -> maintenance.needsEarlyCheckpoint() && maintenance.checkpoint());
    this.flushing = new Chore(WRITING, maintenance::flush);
    this.merging = new Chore(TIDYING, this::merge);
    this.compacting = new Chore(TIDYING, this::shrinkFile);
    maintenance.onWork(this::wake);
    this.tasks =
        List.of(
            schedule(CHECKPOINTS, this::checkpointIfDue, tickMs),
            schedule(TIDYING, this::review, Math.max(100, tickMs)));
  }

  /** Steps that are done until none is left. Each is a task, so that the stores take turns. */
  private final class Chore {
    private final Executor pool;
    private final BooleanSupplier step;
    private final AtomicInteger requests = new AtomicInteger();

    Chore(Executor pool, BooleanSupplier step) {
      this.pool = pool;
      this.step = step;
    }

    void request() {
      if (requests.getAndIncrement() == 0) {
        pool.execute(this::run);
      }
    }

    private void run() {
      requests.set(1);
      boolean more = !isClosed && reportingFailure(step);
      if (more || !requests.compareAndSet(1, 0)) {
        pool.execute(this::run);
      }
    }
  }

  private Future<?> schedule(ScheduledExecutorService pool, BooleanSupplier work, long periodMs) {
    return pool.scheduleWithFixedDelay(
        () -> reportingFailure(work), periodMs, periodMs, TimeUnit.MILLISECONDS);
  }

  private boolean reportingFailure(BooleanSupplier work) {
    try {
      return work.getAsBoolean();
    } catch (ClosedException e) {
      LOG.trace("Store {} was closed during background work", name, e);
    } catch (RuntimeException | Error e) {
      // A failed read is tried again. After any other failure, the next put or commit says why.
      boolean hasStopped = maintenance.hasStopped();
      if (!(hasStopped ? hasReportedStop : hasReportedRetry)) {
        hasReportedRetry = true;
        hasReportedStop = hasStopped;
        LOG.error("Background work failed for store {}", name, e);
      }
    }
    return false;
  }

  private void wake() {
    flushing.request();
    merging.request();
  }

  /** To be called after each commit. */
  public void committed() {
    if (maintenance.needsEarlyCheckpoint()) {
      earlyCheckpoint.request();
    }
  }

  private boolean merge() {
    boolean merged = maintenance.merge();
    if (merged) {
      committed();
    }
    return merged;
  }

  private boolean shrinkFile() {
    boolean more = maintenance.shrinkFile(isQuiet);
    if (!more) {
      committed();
    }
    return more;
  }

  /** Starts early enough to finish within the interval, if it takes as long as last time. */
  private boolean checkpointIfDue() {
    long startMs = nowMs();
    long waitMs = checkpointIntervalMs - 2 * tickMs - lastCheckpointDurationMs;
    boolean written = startMs - lastCheckpointStartMs >= waitMs && maintenance.checkpoint();
    if (written) {
      lastCheckpointStartMs = startMs;
      lastCheckpointDurationMs = nowMs() - startMs;
    }
    return written;
  }

  private boolean review() {
    int abandoned = maintenance.closeAbandonedSnapshots(snapshotIdleLimitMs);
    if (abandoned > 0) {
      LOG.warn(
          "Closed {} abandoned iterators of store {}. Close each iterator after use.",
          abandoned,
          name);
    }
    long writes = maintenance.writes();
    boolean isBusy = writes != writesSeen;
    writesSeen = writes;
    lastWriteMs = isBusy ? nowMs() : lastWriteMs;
    isQuiet = !isBusy && nowMs() - lastWriteMs >= checkpointIntervalMs / 2;
    maintenance.review(isBusy ? Activity.BUSY : isQuiet ? Activity.QUIET : Activity.IDLE);
    flushing.request();
    compacting.request();
    return true;
  }

  private static long nowMs() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }

  /** Work that has begun ends when the database is closed. */
  @Override
  public void close() {
    isClosed = true;
    tasks.forEach(task -> task.cancel(false));
  }
}
