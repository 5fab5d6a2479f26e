package io.packtree.internal.kafka.windows;

import io.packtree.internal.kafka.store.Durations;
import java.time.Duration;

/**
 * How long windows or sessions are kept. The rules are those of Kafka's persistent stores to the
 * millisecond, because they decide what a topology emits.
 */
record Retention(long periodMs) {
  private static final long SHORTEST_SEGMENT_MS = 60_000;

  static Retention of(Duration period) {
    return new Retention(Durations.toMillis(period, "retentionPeriod"));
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
