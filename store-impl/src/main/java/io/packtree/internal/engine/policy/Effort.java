package io.packtree.internal.engine.policy;

/**
 * What is left of one step's allowance of work. All work is counted in the bytes that a merge could
 * move in the same time, at about 2 ns each.
 */
public final class Effort {
  /** However short an entry is, merging it takes as long as this many bytes of a long one. */
  public static final int OF_AN_ENTRY = 64;

  private long left;

  public Effort(long allowance) {
    left = allowance;
  }

  public static long of(long entries, long bytes) {
    return Math.max(bytes, entries * OF_AN_ENTRY);
  }

  public void spend(long entries, long bytes) {
    left -= of(entries, bytes);
  }

  public long left() {
    return Math.max(0, left);
  }

  public boolean isUsedUp() {
    return left <= 0;
  }
}
