package io.packtree.internal.engine.jvm;

import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** All background threads, whatever the number of stores. They end when there is no work. */
public final class SharedThreads {
  /** These mostly wait for the disk. They are apart, so that no other work makes them late. */
  public static final ScheduledExecutorService CHECKPOINTS = pool("packtree-checkpoint-", 2);

  /** Half the processors are left to the application, and each step gets 128 MiB of heap. */
  public static final int WORKERS =
      (int)
          Math.max(
              1,
              Math.min(
                  Runtime.getRuntime().availableProcessors() / 2,
                  Runtime.getRuntime().maxMemory() >> 27));

  /** Flushes, merges and all else that needs a processor. */
  public static final ScheduledExecutorService WORK = pool("packtree-work-", WORKERS);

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
