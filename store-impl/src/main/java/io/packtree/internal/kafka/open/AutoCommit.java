package io.packtree.internal.kafka.open;

import io.packtree.internal.engine.file.ClosedException;
import io.packtree.internal.engine.jvm.SharedThreads;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Bounds what a crash takes from a store without a changelog. Streams may never commit one while it
 * runs: before 4.3 it does so only when a changelog of the same task grows.
 */
final class AutoCommit implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(AutoCommit.class);

  private final Future<?> task;

  /** Runs a durable commit twice in each interval, which leaves half of it for the writing. */
  AutoCommit(String store, long checkpointIntervalMs, Runnable commit) {
    long periodMs = Math.max(1, checkpointIntervalMs / 2);
    task =
        SharedThreads.CHECKPOINTS.scheduleWithFixedDelay(
            () -> run(store, commit), periodMs, periodMs, TimeUnit.MILLISECONDS);
  }

  private static void run(String store, Runnable commit) {
    try {
      commit.run();
    } catch (ClosedException e) {
      LOG.trace("Store {} was closed during a commit in the background", store, e);
    } catch (RuntimeException | Error e) {
      // Throwing ends the schedule. The database has stopped, and says why at the next write.
      LOG.error("A commit in the background failed for store {}", store, e);
      throw e;
    }
  }

  @Override
  public void close() {
    task.cancel(false);
  }
}
