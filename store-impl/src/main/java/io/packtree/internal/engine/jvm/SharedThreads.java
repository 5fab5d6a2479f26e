package io.packtree.internal.engine.jvm;

import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** All background threads, whatever the number of stores. They end when there is no work. */
public final class SharedThreads {
  // Apart, so that no amount of other work can make a checkpoint late.
  public static final ScheduledExecutorService CHECKPOINTS = pool("packtree-checkpoint-", 2);
  public static final ScheduledExecutorService TIDYING = pool("packtree-tidy-", 1);
  public static final ScheduledExecutorService WRITING = pool("packtree-write-", 1);

  private SharedThreads() {}

  private static ScheduledExecutorService pool(String prefix, int threads) {
    AtomicInteger numbers = new AtomicInteger();
    ScheduledThreadPoolExecutor pool =
        new ScheduledThreadPoolExecutor(
            threads,
            task -> {
              Thread thread = new Thread(task, prefix + numbers.incrementAndGet());
              thread.setDaemon(true);
              return thread;
            });
    pool.setRemoveOnCancelPolicy(true);
    pool.setKeepAliveTime(10, TimeUnit.SECONDS);
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }
}
