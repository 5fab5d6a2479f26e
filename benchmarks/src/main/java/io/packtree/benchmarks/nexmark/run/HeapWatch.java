package io.packtree.benchmarks.nexmark.run;

import io.packtree.benchmarks.measure.Usage;

/** Notices a full heap, which the JVM can go on collecting for minutes before it gives up. */
final class HeapWatch {
  private static final long SPAN_NS = 10_000_000_000L;
  private static final double HOPELESS_SHARE = 0.8;

  private long sinceNs = System.nanoTime();
  private long collectorMs = Usage.now().collectorMs();

  /** Throws if the collector has lately had the JVM almost to itself. */
  void check() {
    long elapsedNs = System.nanoTime() - sinceNs;
    if (elapsedNs < SPAN_NS) {
      return;
    }
    long pausedMs = Usage.now().collectorMs() - collectorMs;
    if (pausedMs * 1e6 > HOPELESS_SHARE * elapsedNs) {
      throw new IllegalStateException(
          "Out of heap: the collector took %d of the last %d ms. Raise -Xmx"
              .formatted(pausedMs, elapsedNs / 1_000_000));
    }
    sinceNs += elapsedNs;
    collectorMs += pausedMs;
  }
}
