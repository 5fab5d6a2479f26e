package io.packtree.internal.engine.policy;

/** Background work that a writer has to do itself, because the background has fallen behind. */
public final class Debt {
  /** A write pays with one step at most, or if it is large, in proportion to its own size. */
  private static final int MOST_BYTES_A_BYTE = 32;

  private boolean isAtLimit;
  private long bytes;
  private long stepBytes = Long.MAX_VALUE;

  /** Adds so many bytes for each of a write's. */
  public void add(double duty, long writeBytes, long bytesAStep) {
    long effort = Effort.of(1, writeBytes);
    stepBytes = bytesAStep;
    isAtLimit = Double.isInfinite(duty);
    bytes +=
        (long) Math.min(duty * effort, (double) Math.max(stepBytes, MOST_BYTES_A_BYTE * effort));
  }

  /** Whether the backlog may not grow any further, however long the writer has to wait. */
  public boolean isAtLimit() {
    return isAtLimit;
  }

  public boolean isDue() {
    return bytes >= stepBytes;
  }

  /** Returns the number of whole steps, and counts them as paid. */
  public long takeSteps() {
    long steps = bytes / stepBytes;
    bytes %= stepBytes;
    return steps;
  }
}
