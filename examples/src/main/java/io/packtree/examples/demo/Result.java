package io.packtree.examples.demo;

import java.time.Duration;
import java.util.Locale;

/** What a store cost. */
record Result(Store store, double recordsPerSecond, Duration restoreTime, long bytesOnDisk) {
  private static final String ROW = "%-10s %10s %10s %15s   %s%n";

  /** Returns the two results as a table, with how many times better the second one is. */
  static String table(Result baseline, Result other) {
    return ROW.formatted("", "records/s", "restore", "bytes on disk", "kernel")
        + baseline.row()
        + other.row()
        + ROW.formatted(
                "gain",
                times(other.recordsPerSecond, baseline.recordsPerSecond),
                times(baseline.restoreSeconds(), other.restoreSeconds()),
                times((double) baseline.bytesOnDisk, (double) other.bytesOnDisk),
                "")
            .stripTrailing();
  }

  private String row() {
    return ROW.formatted(
        store.name(),
        String.format(Locale.ROOT, "%,.0f", recordsPerSecond),
        String.format(Locale.ROOT, "%.2f s", restoreSeconds()),
        String.format(Locale.ROOT, "%,d", bytesOnDisk),
        store.kernel());
  }

  private double restoreSeconds() {
    return restoreTime.toNanos() / 1e9;
  }

  private static String times(double more, double less) {
    return String.format(Locale.ROOT, "%.1fx", more / less);
  }
}
