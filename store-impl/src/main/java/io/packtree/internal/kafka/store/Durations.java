package io.packtree.internal.kafka.store;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Checks the durations that suppliers are given. */
public final class Durations {
  private Durations() {}

  public static long toMillis(@Nullable Duration duration, String parameter) {
    if (duration == null
        || duration.isNegative()
        || duration.compareTo(Duration.ofMillis(Long.MAX_VALUE)) > 0) {
      throw new IllegalArgumentException(
          "%s must be from 0 to Long.MAX_VALUE milliseconds, but is %s"
              .formatted(parameter, duration));
    }
    return duration.toMillis();
  }
}
