package io.packtree.internal.engine.filter;

/**
 * What a store's filters have done since it was opened.
 *
 * @param skips how often a get passed over a run or a leaf, because a filter knew that it lacks the
 *     key
 * @param misses how often a get searched a leaf in vain
 * @param rangeSkips the leaves that scans passed over
 */
public record FilterEffect(long skips, long misses, long rangeSkips) {
  public static final FilterEffect NONE = new FilterEffect(0, 0, 0);
}
