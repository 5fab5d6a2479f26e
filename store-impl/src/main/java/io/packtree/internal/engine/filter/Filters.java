package io.packtree.internal.engine.filter;

/**
 * Which filters new leaves get.
 *
 * @param divisor they take at most this part of their leaves, and shrink to fit or are left out
 * @param forPoints false in a run that has one filter for all its keys
 */
public record Filters(int divisor, boolean forPoints, boolean forRanges) {
  /** Where a filter spares a read of the file, or a search of a run, nearly any size pays. */
  public static final int WORTH_MUCH = 3;

  /** A tree that fits the cache needs none, but one that is nearly free is kept for later. */
  public static final int WORTH_LITTLE = 32;

  public long mostBytes(long leafBytes) {
    return leafBytes / divisor;
  }

  public Filters withRanges() {
    return new Filters(divisor, forPoints, true);
  }

  public Filters withoutPoints() {
    return new Filters(divisor, false, forRanges);
  }
}
