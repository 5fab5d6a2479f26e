package io.packtree.benchmarks.store;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.Shuffle;
import io.packtree.benchmarks.result.Recorder;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/** A shuffled restore of about as much data as the memory holds, and of ten times that. */
public final class GrowthSuite {
  private final Peer peer;
  private final long memoryBytes;
  private final Effort effort;
  private final Recorder out;

  private GrowthSuite(Peer peer, long memoryBytes, Effort effort, Recorder out) {
    this.peer = peer;
    this.memoryBytes = memoryBytes;
    this.effort = effort;
    this.out = out;
  }

  /** PackTree gets {@code memoryBytes}; RocksDB keeps what Streams gives it. */
  public static void run(
      Peer peer,
      long memoryBytes,
      IntFunction<Dataset> ofSize,
      int size,
      Effort effort,
      Recorder out) {
    Dataset small = ofSize.apply(size / effort.sizeDivisor());
    Dataset large = ofSize.apply(10 * small.size());
    GrowthSuite suite = new GrowthSuite(peer, memoryBytes / effort.sizeDivisor(), effort, out);
    suite.afterRestore(small, (driver, restoreNs) -> restoreNs); // Warms up.
    suite.compare("restore", small, large, (driver, restoreNs) -> restoreNs);
    if (peer == Peer.PACKTREE) {
      suite.compare(
          "restore and fold all runs",
          small,
          large,
          (driver, restoreNs) -> restoreNs + driver.count());
    }
    SplittableRandom random = new SplittableRandom(1);
    out.record(
        "random get right after the larger restore",
        "ns",
        suite.afterRestore(
            large,
            (driver, restoreNs) -> driver.get(() -> random.nextInt(large.size()), effort.rowNs())));
  }

  private interface Figure {
    double of(Driver driver, double restoreNs);
  }

  private void compare(String work, Dataset small, Dataset large, Figure figure) {
    // In the other order, compilation would slow the smaller size and flatter the growth.
    double largeNs = effort.median(() -> afterRestore(large, figure));
    double smallNs = effort.median(() -> afterRestore(small, figure));
    out.record(work + ", smaller size", "ns an entry", smallNs);
    out.record(work + ", ten times that", "ns an entry", largeNs);
    out.record(work + ", growth", "times", 10 * largeNs / smallNs);
  }

  private double afterRestore(Dataset data, Figure figure) {
    try (Driver driver = new Driver(peer, data, peer.properties(memoryBytes))) {
      double result = figure.of(driver, driver.restore(new Shuffle(data.size())::at));
      driver.verify();
      return result;
    }
  }
}
