package io.packtree.internal.engine.filter;

/**
 * Which filters new leaves get.
 *
 * @param divisor they take at most this part of their leaves, and shrink to fit or are left out
 * @param forPoints false in a run that has one filter for all its keys
 */
public record Filters(int divisor, boolean forPoints, boolean forRanges) {
  /** Every lookup of an older key passes a run, so nearly any filter pays there. */
  public static final int IN_RUN = 2;

  public static final int IN_LARGE_TREE = 4;

  /** It saves only a search in memory, and only until the run is merged. */
  public static final int IN_CACHED_RUN = 8;

  /** A tree that fits the cache needs none, but one that is nearly free is kept for later. */
  public static final int IN_CACHED_TREE = 32;

  public long mostBytes(long leafBytes) {
    return leafBytes / divisor;
  }

  public Filters withoutPoints() {
    return new Filters(divisor, false, forRanges);
  }
}
