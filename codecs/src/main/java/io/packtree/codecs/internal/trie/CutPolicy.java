package io.packtree.codecs.internal.trie;

import io.packtree.codecs.internal.VarInts;
import java.util.Arrays;

/**
 * Decides how many bytes of its keys a {@link Surf} can afford to tell apart.
 *
 * <p>Two keys that part late need a node for each byte before that, which for two entries under one
 * UUID is some 160 bits a key. Cut before they part, they are one key with a short distinct prefix.
 * So the cut moves down a level at a time, for as long as the <em>forks</em> on that level, where
 * keys part, fit the budget together with the chains of nodes that lead to them.
 */
final class CutPolicy {
  /** Up to so many new nodes for each new leaf are worth narrower suffixes. */
  private static final int CHEAP_NODES_A_LEAF = 3;

  // What the forks of each level add to the trie.
  private int[] newLeaves = new int[16];
  private int[] newNodes = new int[newLeaves.length];

  /** The levels of the forks above the current key, after a -1. */
  private int[] forks = new int[newLeaves.length + 1];

  /** Returns the length to cut keys to, which is at least 1, or {@link Surf#UNCUT}. */
  int choose(SortedKeys keys, long budgetBytes, int wantedSuffixBits) {
    int levels = countForks(keys);
    int leaves = 1;
    int nodes = 0;
    int suffixBits = wantedSuffixBits;
    for (int level = 0; level < levels; level++) {
      if (newLeaves[level] == 0) {
        continue;
      }
      leaves += newLeaves[level];
      nodes += newNodes[level];
      int cutBytes = level + 1 < levels ? VarInts.lengthOf(levels) : 0;
      long spareBytes = budgetBytes - cutBytes - FstWriter.mostBytes(leaves + nodes - 1, nodes);
      int affordable = suffixBits(spareBytes, leaves, wantedSuffixBits);
      boolean cheap = newNodes[level] <= (long) CHEAP_NODES_A_LEAF * newLeaves[level];
      if (level > 0 && (spareBytes < 0 || (affordable < suffixBits && !cheap))) {
        return level;
      }
      suffixBits = affordable;
    }
    return Surf.UNCUT;
  }

  static int suffixBits(long spareBytes, int leaves, int wanted) {
    return (int) Math.max(0, Math.min(wanted, spareBytes * Byte.SIZE / Math.max(1, leaves)));
  }

  /** Returns the number of levels down to the deepest fork. */
  private int countForks(SortedKeys keys) {
    int levels = 0;
    for (int i = 1; i < keys.count(); i++) {
      levels = Math.max(levels, keys.shared(i) + 1);
    }
    if (levels > newLeaves.length) {
      newLeaves = new int[2 * levels];
      newNodes = new int[newLeaves.length];
      forks = new int[newLeaves.length + 1];
    }
    Arrays.fill(newLeaves, 0, levels, 0);
    Arrays.fill(newNodes, 0, levels, 0);
    int top = 0;
    forks[0] = -1;
    for (int i = 1; i <= keys.count(); i++) {
      int level = i < keys.count() ? keys.shared(i) : -1;
      for (; forks[top] > level; top--) {
        newNodes[forks[top]] += forks[top] - Math.max(forks[top - 1], level);
      }
      if (forks[top] < level) {
        forks[++top] = level;
      }
      if (level >= 0) {
        newLeaves[level]++;
      }
    }
    return levels;
  }
}
