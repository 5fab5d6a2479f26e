package io.packtree.benchmarks.store;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.Shuffle;
import io.packtree.benchmarks.result.Recorder;
import java.util.function.IntFunction;

/** A shuffled restore of about as much data as the memory holds, and of ten times that. */
public final class GrowthSuite {
  private GrowthSuite() {}

  /** PackTree gets {@code memoryBytes}; RocksDB keeps what Streams gives it. */
  public static void run(
      Peer peer,
      long memoryBytes,
      IntFunction<Dataset> ofSize,
      int size,
      Effort effort,
      Recorder out) {
    Dataset small = ofSize.apply(size / effort.sizeDivisor());
    long memory = memoryBytes / effort.sizeDivisor();
    restore(peer, memory, small);
    double smallNs = effort.median(() -> restore(peer, memory, small));
    Dataset large = ofSize.apply(10 * small.size());
    double largeNs = effort.median(() -> restore(peer, memory, large));
    out.record("restore of the smaller size", "ns an entry", smallNs);
    out.record("restore of ten times that", "ns an entry", largeNs);
    out.record("time for ten times the data", "times", 10 * largeNs / smallNs);
  }

  private static double restore(Peer peer, long memoryBytes, Dataset data) {
    try (Driver driver = new Driver(peer, data, peer.properties(memoryBytes))) {
      double result = driver.restore(new Shuffle(data.size())::at);
      driver.verify();
      return result;
    }
  }
}
