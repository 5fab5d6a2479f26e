package io.packtree.internal.engine.aggregate;

import java.time.Instant;

/** The bounds of a range of time. */
public final class Instants {
  private Instants() {}

  /** Instants beyond the range of a long, such as {@link Instant#MAX}, become its ends. */
  public static long toMillis(Instant time) {
    try {
      return time.toEpochMilli();
    } catch (ArithmeticException e) {
      return time.isBefore(Instant.EPOCH) ? Long.MIN_VALUE : Long.MAX_VALUE;
    }
  }
}
