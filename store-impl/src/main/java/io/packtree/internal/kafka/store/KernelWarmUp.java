package io.packtree.internal.kafka.store;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.packtree.internal.engine.jvm.SharedThreads;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.Executor;

/**
 * Runs the turns that warm vector loops up. A loop costs the JIT compiler about a second and saves
 * nanoseconds, so the first turn waits until that has dealt with the application's own hot code.
 */
final class KernelWarmUp implements Executor {
  /** Without a pause, the turns would take a core from the compiler that they wait for. */
  private static final long PAUSE_MS = 10;

  /** The compiler's time is counted only as each method is done, and one can take a second. */
  private static final long WATCH_MS = 2000;

  private static final long COMPILING_MS_WHEN_CALM = WATCH_MS / 10;
  private static final int MOST_WATCHES = 15;

  private volatile boolean hasBegun;

  @Override
  public void execute(Runnable turn) {
    if (hasBegun) {
      after(PAUSE_MS, turn);
    } else {
      after(0, () -> whenCalm(turn, MOST_WATCHES));
    }
  }

  private void whenCalm(Runnable turn, int watchesLeft) {
    long beforeMs = compilingMs();
    after(
        WATCH_MS,
        () -> {
          if (watchesLeft > 0 && compilingMs() - beforeMs > COMPILING_MS_WHEN_CALM) {
            whenCalm(turn, watchesLeft - 1);
          } else {
            hasBegun = true;
            turn.run();
          }
        });
  }

  private static long compilingMs() {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    return compiler != null && compiler.isCompilationTimeMonitoringSupported()
        ? compiler.getTotalCompilationTime()
        : 0;
  }

  private static void after(long delayMs, Runnable task) {
    var unused = SharedThreads.WORK.schedule(task, delayMs, MILLISECONDS);
  }
}
