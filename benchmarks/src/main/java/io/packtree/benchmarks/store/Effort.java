package io.packtree.benchmarks.store;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * How much work goes into a figure.
 *
 * @param sizeDivisor shrinks every dataset
 * @param rowNs how long an operation that can be repeated is timed
 * @param updateNs the same for updates, which should span a checkpoint
 */
public record Effort(int sizeDivisor, long rowNs, long updateNs) {
  public static final Effort FULL = new Effort(1, 2_000_000_000L, 10_000_000_000L);
  public static final Effort QUICK = new Effort(10, 200_000_000L, 400_000_000L);

  /** For the shapes that only have to show that nothing is tuned to one of them. */
  Effort brief() {
    return new Effort(sizeDivisor, rowNs / 3, rowNs / 2);
  }

  /** Enough for the compiler to have seen every path. */
  Effort warmUp() {
    return new Effort(sizeDivisor * 8, rowNs / 6, rowNs / 4);
  }

  /** The median of up to five trials, of as many as begin within twice a row's time. */
  double median(DoubleSupplier trial) {
    List<Double> results = new ArrayList<>();
    long startNs = System.nanoTime();
    do {
      results.add(trial.getAsDouble());
    } while (results.size() < 5 && System.nanoTime() - startNs < 2 * rowNs);
    Collections.sort(results);
    return (results.get((results.size() - 1) / 2) + results.get(results.size() / 2)) / 2;
  }
}
