package io.packtree.codecs.internal.trie;

import io.packtree.codecs.internal.Bytes;

/**
 * LOUDS-Dense: a trie's upper nodes, as bitmaps over all 256 labels. A node is four quarters of 64
 * labels. Each holds its own rank entries, so that a step down reads one place:
 *
 * <pre>
 * u64 labels, u64 labels with a child, u32 children before, u32 leaves before
 * </pre>
 *
 * <p>The top bit of a node's first count of leaves is its end mark, which that count includes.
 *
 * <p>An edge is named {@code 512 * node + 1 + label}, and an end mark {@code 512 * node}.
 */
final class DenseLevels {
  static final int NODE_BYTES = 96;
  static final int NODE_SHIFT = 9;

  /** Keeps the names of all edges within an int. */
  static final int MOST_NODES = 1 << 20;

  private static final int QUARTER_BYTES = NODE_BYTES / 4;
  private static final int HAS_CHILD = 8;
  private static final int CHILDREN_BEFORE = 16;
  private static final int LEAVES_BEFORE = 20;
  private static final int END_MARK_BIT = LEAVES_BEFORE * Byte.SIZE + 31;

  private DenseLevels() {}

  static int label(int edge) {
    return (edge & ~(-1 << NODE_SHIFT)) - 1;
  }

  static int find(byte[] in, int at, int node, int label) {
    return Bits.get(in, quarterAt(at, node, label), label & 63) ? edge(node, label) : Fst.NONE;
  }

  static int ceiling(byte[] in, int at, int node, int label) {
    for (int least = label; least < 256; least = (least | 63) + 1) {
      long labels = Bytes.getLongPadded(in, quarterAt(at, node, least)) >>> least;
      if (labels != 0) {
        return edge(node, least + Long.numberOfTrailingZeros(labels));
      }
    }
    return Fst.NONE;
  }

  static int first(byte[] in, int at, int node) {
    return Bits.get(in, quarterAt(at, node, 0), END_MARK_BIT)
        ? edge(node, Fst.END_MARK)
        : ceiling(in, at, node, 0);
  }

  static int next(byte[] in, int at, int edge) {
    return ceiling(in, at, edge >>> NODE_SHIFT, label(edge) + 1);
  }

  static boolean hasChild(byte[] in, int at, int edge) {
    int label = label(edge);
    return label != Fst.END_MARK
        && Bits.get(in, quarterAt(at, edge >>> NODE_SHIFT, label) + HAS_CHILD, label & 63);
  }

  static int childrenBefore(byte[] in, int at, int edge) {
    int label = label(edge);
    int quarter = quarterAt(at, edge >>> NODE_SHIFT, label);
    return Bytes.getInt(in, quarter + CHILDREN_BEFORE)
        + Bits.onesBelow(Bytes.getLongPadded(in, quarter + HAS_CHILD), label);
  }

  static int leavesBefore(byte[] in, int at, int edge) {
    int label = label(edge);
    int quarter = quarterAt(at, edge >>> NODE_SHIFT, Math.max(label, 0));
    int before = Bytes.getInt(in, quarter + LEAVES_BEFORE) & Integer.MAX_VALUE;
    return label == Fst.END_MARK ? before - 1 : before + Bits.onesBelow(leaves(in, quarter), label);
  }

  static void addEdge(byte[] out, int at, int node, int label, boolean hasChild) {
    if (label == Fst.END_MARK) {
      Bits.set(out, quarterAt(at, node, 0), END_MARK_BIT);
      return;
    }
    Bits.set(out, quarterAt(at, node, label), label & 63);
    if (hasChild) {
      Bits.set(out, quarterAt(at, node, label) + HAS_CHILD, label & 63);
    }
  }

  /** Fills in the counts, once all edges are added. */
  static void writeRanks(byte[] out, int at, int nodes) {
    int children = 0;
    int leaves = 0;
    for (int quarter = at; quarter < at + nodes * NODE_BYTES; quarter += QUARTER_BYTES) {
      int endMark = Bytes.getInt(out, quarter + LEAVES_BEFORE);
      leaves += endMark >>> 31;
      Bytes.putInt(out, quarter + CHILDREN_BEFORE, children);
      Bytes.putInt(out, quarter + LEAVES_BEFORE, endMark | leaves);
      children += Long.bitCount(Bytes.getLongPadded(out, quarter + HAS_CHILD));
      leaves += Long.bitCount(leaves(out, quarter));
    }
  }

  private static long leaves(byte[] in, int quarter) {
    return Bytes.getLongPadded(in, quarter) & ~Bytes.getLongPadded(in, quarter + HAS_CHILD);
  }

  private static int edge(int node, int label) {
    return (node << NODE_SHIFT) + 1 + label;
  }

  private static int quarterAt(int at, int node, int label) {
    return at + node * NODE_BYTES + (label >>> 6) * QUARTER_BYTES;
  }
}
