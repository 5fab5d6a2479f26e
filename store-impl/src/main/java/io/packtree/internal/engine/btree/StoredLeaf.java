package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.cache.PageWriter;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.filter.LeafFilter;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.ArrayList;
import java.util.List;

/**
 * A leaf that is on disk, and not yet in a tree.
 *
 * @param separator the least key that belongs to it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record StoredLeaf(byte[] separator, Extent extent, int entries, byte[] filter) {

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
              i == 0 ? separator : StoredLeaf.separator(leaves.get(i - 1), leaf),
              extents.get(i),
              leaf.entries(),
              LeafFilter.of(leaves, i, filters)));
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
