package io.packtree.internal.kafka.rocksdb;

import java.time.Duration;

/**
 * The times that one of a store's databases can hold. Its name has the first. Its length is not
 * saved, and need not be the one that the store would choose today.
 */
public record Segment(long startMs) {
  private static final long YEAR_MS = Duration.ofDays(366).toMillis();

  /** In the year 2248. */
  private static final long FAR_FUTURE_MS = 1L << 43;

  /** Any segment but the first starts at a multiple of its length, so it is no longer than that. */
  public Fit fit(long timeMs) {
    if (startMs == 0) {
      boolean isHalfOfAnotherNumber = timeMs != 0 && (int) timeMs == 0;
      return timeMs < 0 || timeMs >= FAR_FUTURE_MS || isHalfOfAnotherNumber ? Fit.ODD : Fit.YES;
    }
    if (timeMs < startMs || timeMs - startMs >= startMs) {
      return Fit.NO;
    }
    return isSoonAfter(startMs, timeMs) ? Fit.YES : Fit.ODD;
  }

  public static boolean isSoonAfter(long earlierMs, long timeMs) {
    return timeMs >= earlierMs && timeMs - earlierMs < YEAR_MS;
  }
}
