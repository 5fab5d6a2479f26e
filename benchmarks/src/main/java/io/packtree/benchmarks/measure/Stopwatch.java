package io.packtree.benchmarks.measure;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import org.HdrHistogram.Histogram;

/**
 * One thread's clock, which runs only while a store works. A pause of the collector counts even if
 * it falls between two batches, since the store's objects decide how long it takes.
 */
public final class Stopwatch {
  private static final int MAX_CALLS_IN_BATCH = 4096;
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final boolean timesCalls;
  private final Histogram callNs = new Histogram(2);
  private final long[] callEndsNs = new long[MAX_CALLS_IN_BATCH];
  private int calls;
  private long startNs;
  private long elapsedNs;
  private long stoppedAtCollectorMs = Usage.collectorMsNow();
  private long stoppedAtProcessorNs = THREADS.getCurrentThreadCpuTime();
  private long harnessProcessorNs;

  Stopwatch(boolean timesCalls) {
    this.timesCalls = timesCalls;
  }

  public void start() {
    chargeTimeOffTheClock();
    startNs = System.nanoTime();
  }

  /** Marks the end of one call of the store. */
  public void lap() {
    if (timesCalls) {
      callEndsNs[calls++] = System.nanoTime();
    }
  }

  public void stop() {
    elapsedNs += System.nanoTime() - startNs;
    stoppedAtCollectorMs = Usage.collectorMsNow();
    stoppedAtProcessorNs = THREADS.getCurrentThreadCpuTime();
    for (int call = 0; call < calls; call++) {
      callNs.recordValue(callEndsNs[call] - (call == 0 ? startNs : callEndsNs[call - 1]));
    }
    calls = 0;
  }

  private void chargeTimeOffTheClock() {
    long pauseNs = (Usage.collectorMsNow() - stoppedAtCollectorMs) * 1_000_000;
    elapsedNs += pauseNs;
    if (timesCalls && pauseNs > 0) {
      callNs.recordValue(pauseNs);
    }
    harnessProcessorNs += THREADS.getCurrentThreadCpuTime() - stoppedAtProcessorNs;
  }

  long elapsedNs() {
    return elapsedNs;
  }

  /** The processor time that this thread used off the clock. */
  long harnessProcessorNs() {
    return harnessProcessorNs;
  }

  Histogram callNs() {
    return callNs;
  }
}
