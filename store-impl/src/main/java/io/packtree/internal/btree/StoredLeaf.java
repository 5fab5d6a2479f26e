package io.packtree.internal.btree;

import io.packtree.internal.cache.PageWriter;
import io.packtree.internal.file.Extent;
import io.packtree.internal.leaf.KeyFilter;
import io.packtree.internal.leaf.Leaf;
import java.util.ArrayList;
import java.util.List;

/**
 * A leaf that is on disk, and not yet in a tree.
 *
 * @param separator the least key that belongs to it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record StoredLeaf(byte[] separator, Extent extent, int entries, byte[] filter) {
  /** How much a filter may take, as a fraction of its leaves. It shrinks to fit, or is left out. */
  public enum Filters {
    /** Every lookup of an older key passes a run, so nearly any filter pays there. */
    FOR_RUN(2),
    FOR_LARGE_TREE(4),
    /** It saves only a search in memory, and only until the run is merged. */
    FOR_CACHED_RUN(8),
    /** A tree that fits the cache needs none, but one that is nearly free is kept for later. */
    FOR_CACHED_TREE(32),
    /** For the leaves of a run that has a {@link RunFilter}. */
    NONE(Integer.MAX_VALUE);

    private final int divisor;

    Filters(int divisor) {
      this.divisor = divisor;
    }

    public long mostBytes(long leafBytes) {
      return leafBytes / divisor;
    }
  }

  /**
   * Writes neighbouring leaves. Needs no lock.
   *
   * @param separator that of the first
   */
  public static List<StoredLeaf> writeAll(
      byte[] separator, List<Leaf> leaves, Filters filters, PageWriter writer) {
    List<Extent> extents = writer.writeAll(leaves);
    List<StoredLeaf> stored = new ArrayList<>(leaves.size());
    for (int i = 0; i < leaves.size(); i++) {
      Leaf leaf = leaves.get(i);
      stored.add(
          new StoredLeaf(
              i == 0 ? separator : separator(leaves.get(i - 1), leaf),
              extents.get(i),
              leaf.entries(),
              KeyFilter.of(leaf, filters.mostBytes(leaf.length()))));
    }
    return stored;
  }

  /** The shortest key between two leaves; but no other key is sent to an oversize entry's page. */
  static byte[] separator(Leaf left, Leaf right) {
    byte[] last = left.lastKey();
    byte[] first = right.firstKey();
    if (left.isOversize() != right.isOversize()) {
      return left.isOversize() ? KeyRange.after(last) : first;
    }
    return KeyRange.shortestBetween(last, first);
  }
}
