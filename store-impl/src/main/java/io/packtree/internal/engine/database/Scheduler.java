package io.packtree.internal.engine.database;

import io.packtree.internal.engine.file.ClosedException;
import io.packtree.internal.engine.jvm.SharedThreads;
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

/** Runs a database's {@link Maintenance} on the threads that all databases share. */
public final class Scheduler implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Scheduler.class);

  /** How often it looks at the store, at least. */
  private static final long TICK_MS = 250;

  /** Streams commits and polls more often than this, so a longer pause is no accident. */
  private static final long IDLE_MS = 1000;

  /** These take a hundredth of a processor, so their speed counts for more than smaller keys. */
  private static final long MANY_READS_A_TICK = 1000;

  private final String name;
  private final Database database;
  private final long checkpointIntervalMs;
  private final long snapshotIdleLimitMs;
  private final long checkpointTickMs;
  private final List<Future<?>> tasks;
  private final List<Chore> steps;
  private final Chore earlyCheckpoint;

  private long lastCheckpointStartMs = nowMs();
  private long lastCheckpointDurationMs;
  private long lastWriteMs = nowMs();
  private long lastManyReadsMs = nowMs();
  private long writesSeen;
  private long readsSeen;
  private volatile boolean isQuiet;
  private volatile boolean isClosed;
  private volatile boolean hasReportedRetry;
  private volatile boolean hasReportedStop;

  public Scheduler(
      String name, Database database, long checkpointIntervalMs, long snapshotIdleLimitMs) {
    this.name = name;
    this.database = database;
    this.checkpointIntervalMs = checkpointIntervalMs;
    this.snapshotIdleLimitMs = snapshotIdleLimitMs;
    this.checkpointTickMs = Math.max(1, Math.min(IDLE_MS, checkpointIntervalMs / 10));
    this.earlyCheckpoint =
        new Chore(
            SharedThreads.CHECKPOINTS,
            () ->
                database.maintenance().needsEarlyCheckpoint()
                    && database.maintenance().checkpoint());
    Chore first = new Chore(SharedThreads.WORK, () -> step() || shrink());
    // With a second thread, a store can flush and merge at once.
    this.steps =
        SharedThreads.WORKERS > 1
            ? List.of(first, new Chore(SharedThreads.WORK, this::step))
            : List.of(first);
    database.onWork(this::wake);
    this.tasks =
        List.of(
            schedule(SharedThreads.CHECKPOINTS, this::checkpointIfDue, checkpointTickMs),
            schedule(SharedThreads.WORK, this::tick, TICK_MS));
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
      boolean hasStopped = database.hasStopped();
      if (!(hasStopped ? hasReportedStop : hasReportedRetry)) {
        hasReportedRetry = true;
        hasReportedStop = hasStopped;
        LOG.error("Background work failed for store {}", name, e);
      }
    }
    return false;
  }

  private void wake() {
    for (Chore each : steps) {
      each.request();
    }
  }

  /** To be called after each commit. */
  public void committed() {
    if (database.maintenance().needsEarlyCheckpoint()) {
      earlyCheckpoint.request();
    }
  }

  private boolean step() {
    boolean hasStepped = database.maintenance().anyStep();
    if (hasStepped) {
      committed();
    }
    return hasStepped;
  }

  private boolean shrink() {
    boolean more = database.maintenance().shrinkFile(isQuiet);
    if (!more) {
      committed();
    }
    return more;
  }

  /** Starts early enough to finish within the interval, if it takes as long as last time. */
  private boolean checkpointIfDue() {
    long startMs = nowMs();
    long waitMs = checkpointIntervalMs - 2 * checkpointTickMs - lastCheckpointDurationMs;
    boolean written =
        startMs - lastCheckpointStartMs >= waitMs && database.maintenance().checkpoint();
    if (written) {
      lastCheckpointStartMs = startMs;
      lastCheckpointDurationMs = nowMs() - startMs;
    }
    return written;
  }

  private boolean tick() {
    Maintenance maintenance = database.maintenance();
    int abandoned = maintenance.closeAbandonedSnapshots(snapshotIdleLimitMs);
    if (abandoned > 0) {
      LOG.warn(
          "Closed {} abandoned iterators of store {}. Close each iterator after use.",
          abandoned,
          name);
    }
    long writes = maintenance.writes();
    lastWriteMs = writes != writesSeen ? nowMs() : lastWriteMs;
    writesSeen = writes;
    long idleMs = nowMs() - lastWriteMs;
    long reads = maintenance.reads();
    lastManyReadsMs = reads - readsSeen > MANY_READS_A_TICK ? nowMs() : lastManyReadsMs;
    readsSeen = reads;
    isQuiet =
        Math.min(idleMs, nowMs() - lastManyReadsMs) >= Math.max(TICK_MS, checkpointIntervalMs / 2);
    maintenance.review(
        isQuiet ? Activity.QUIET : idleMs >= IDLE_MS ? Activity.IDLE : Activity.BUSY);
    wake();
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
