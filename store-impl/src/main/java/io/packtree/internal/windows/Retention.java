package io.packtree.internal.windows;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How long windows or sessions are kept. The rules are those of Kafka's persistent stores to the
 * millisecond, because they decide what a topology emits.
 */
record Retention(long periodMs) {
  private static final long SHORTEST_SEGMENT_MS = 60_000;

  static Retention of(Duration period) {
    return new Retention(toMillis(period, "retentionPeriod"));
  }

  static long toMillis(@Nullable Duration duration, String parameter) {
    if (duration == null
        || duration.isNegative()
        || duration.compareTo(Duration.ofMillis(Long.MAX_VALUE)) > 0) {
      throw new IllegalArgumentException(
          "%s must be from 0 to Long.MAX_VALUE milliseconds, but is %s"
              .formatted(parameter, duration));
    }
    return duration.toMillis();
  }

  /** The stretch of time that expires as a whole. */
  long segmentMs() {
    return Math.max(periodMs / 2, SHORTEST_SEGMENT_MS);
  }

  /** Negative while stream time is below the period. */
  long firstLiveSegment(long streamTimeMs) {
    return (streamTimeMs - periodMs) / segmentMs();
  }

  boolean isInExpiredSegment(long timeMs, long streamTimeMs) {
    return timeMs < streamTimeMs - periodMs
        && timeMs / segmentMs() < firstLiveSegment(streamTimeMs);
  }
}
