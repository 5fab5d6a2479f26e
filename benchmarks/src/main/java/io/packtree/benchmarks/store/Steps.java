package io.packtree.benchmarks.store;

import io.packtree.benchmarks.measure.Stopwatch;

/**
 * One kind of step. All steps of a batch are prepared, then all are run, then all are checked, so
 * each keeps its input and its results under its slot, a number below {@link #BATCH}.
 */
public interface Steps {
  /** Small enough that a batch's values hardly add to the collector's work. */
  int BATCH = 200;

  void prepare(int slot);

  /** The only part on the clock. It marks the end of each call of the store. */
  void run(int slot, Stopwatch watch);

  void check(int slot);

  static void expect(boolean right, String what) {
    if (!right) {
      throw new IllegalStateException("Wrong result: " + what);
    }
  }
}
