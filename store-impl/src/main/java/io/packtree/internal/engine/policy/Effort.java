package io.packtree.internal.engine.policy;

/** What is left of one step's allowance of work, which is counted in bytes. */
public final class Effort {
  /** However short an entry is, it takes about as long as this many bytes of a long one. */
  static final int LEAST_BYTES_AN_ENTRY = 64;

  private long bytesLeft;

  public Effort(long bytes) {
    bytesLeft = bytes;
  }

  public static long of(long entries, long bytes) {
    return Math.max(bytes, entries * LEAST_BYTES_AN_ENTRY);
  }

  public void spend(long entries, long bytes) {
    bytesLeft -= of(entries, bytes);
  }

  public long bytesLeft() {
    return Math.max(0, bytesLeft);
  }

  public boolean isUsedUp() {
    return bytesLeft <= 0;
  }
}
