package io.packtree.benchmarks.result;

import java.util.OptionalDouble;

/** Takes one peer's figures for a table. */
public interface Recorder {
  /** For work that is not reported. */
  Recorder NONE = (row, detail, unit, value) -> {};

  void record(String row, String detail, String unit, double value);

  default void record(String row, String unit, double value) {
    record(row, "", unit, value);
  }

  /** The figure that an earlier part of the same job recorded. */
  default OptionalDouble recorded(String row) {
    return OptionalDouble.empty();
  }

  /** The work for a row begins. */
  default void begin() {}

  /** The work for a row has ended. */
  default void end(String row) {}
}
