package io.packtree.benchmarks.result;

/** Takes one peer's figures for a table. */
public interface Recorder {
  /** For warming up. */
  Recorder NONE = (row, unit, value) -> {};

  void record(String row, String unit, double value);
}
