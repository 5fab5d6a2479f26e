package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.entry.Entries;
import java.util.List;

/**
 * How much a tree, or a part of one, holds.
 *
 * @param entries exact, with tombstones
 * @param bytes those of the leaves; an estimate in a tree that format 1 wrote
 */
public record TreeSize(long entries, long bytes) {
  public static final TreeSize ZERO = new TreeSize(0, 0);

  public static TreeSize of(List<StoredLeaf> leaves) {
    long entries = 0;
    long bytes = 0;
    for (StoredLeaf leaf : leaves) {
      entries += leaf.entries();
      bytes += leaf.extent().length();
    }
    return new TreeSize(entries, bytes);
  }

  /**
   * About what an entry with these stored lengths takes here. Keys and short values shrink by an
   * unknown factor, so they count as no more than the average entry.
   */
  public double bytesOfEntry(int keyLength, int valueLength) {
    int longBytes = Entries.isLong(valueLength) ? valueLength : 0;
    double average = (double) bytes / Math.max(1, entries);
    return Math.max(longBytes, Math.min(keyLength + valueLength, average));
  }

  public TreeSize plus(long moreEntries, long moreBytes) {
    return new TreeSize(entries + moreEntries, bytes + moreBytes);
  }
}
