package io.packtree.internal.kafka.clock;

import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The latest of some timestamps, but never later than the wall clock. Any thread may use it.
 *
 * <p>A timestamp far in the future counts only once the wall clock has reached it. To take it for
 * the present would empty a store that is working through old records.
 */
final class RecordTime {
  private static final Logger LOG = LoggerFactory.getLogger(RecordTime.class);

  /** A timestamp that is ahead of the wall clock by no more than this counts as the present. */
  private static final long CLOCK_SKEW_MS = TimeUnit.MINUTES.toMillis(5);

  private static final long NEVER = Long.MAX_VALUE;

  private final String store;
  private final LongSupplier wallClockMs;
  private volatile long nowMs = TaskClocks.UNKNOWN;
  private volatile long earliestFutureMs = NEVER;
  private boolean hasWarned;

  RecordTime(String store, LongSupplier wallClockMs) {
    this.store = store;
    this.wallClockMs = wallClockMs;
  }

  /** Negative until a timestamp has counted. */
  long nowMs() {
    if (earliestFutureMs != NEVER && earliestFutureMs <= wallClockMs.getAsLong()) {
      reachFuture();
    }
    return nowMs;
  }

  /** Returns false if the time is too far ahead to count. */
  boolean advanceTo(long timeMs) {
    if (timeMs <= nowMs) {
      return true;
    }
    long presentMs = wallClockMs.getAsLong();
    if (timeMs - presentMs > CLOCK_SKEW_MS) {
      if (timeMs < earliestFutureMs) {
        awaitFuture(timeMs);
      }
      return false;
    }
    moveTo(Math.min(timeMs, presentMs));
    return true;
  }

  private synchronized void moveTo(long timeMs) {
    nowMs = Math.max(nowMs, timeMs);
  }

  private synchronized void awaitFuture(long timeMs) {
    earliestFutureMs = Math.min(earliestFutureMs, timeMs);
    if (!hasWarned) {
      hasWarned = true;
      LOG.warn(
          "Store {} met the timestamp {}, which is in the future. That time counts only once the wall"
              + " clock gets there. Check the producers' clocks and the timestamp extractor.",
          store,
          Instant.ofEpochMilli(timeMs));
    }
  }

  private synchronized void reachFuture() {
    if (earliestFutureMs <= wallClockMs.getAsLong()) {
      moveTo(earliestFutureMs);
      earliestFutureMs = NEVER;
    }
  }
}
