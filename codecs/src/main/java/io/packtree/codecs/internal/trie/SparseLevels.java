package io.packtree.codecs.internal.trie;

import io.packtree.codecs.internal.Bytes;

/**
 * LOUDS-Sparse: a trie's lower nodes, at ten bits an edge.
 *
 * <pre>
 * a label for each edge; an end mark is a 0xFF that is not the last of its node
 * a bit for each edge: it has a child
 * a bit for each edge: it is the first of its node
 * rank table: u32 children before edge 512, 1024, ...
 * select table: u32 first edge of node 64, 128, ...
 * </pre>
 *
 * <p>Up to 512 edges have no tables. Edges are numbered from 0, and a node goes by its first edge.
 */
final class SparseLevels {
  private static final int EDGES_A_RANK = 512;
  private static final int NODES_A_SELECT = 64;
  private static final int WORDS_A_RANK = EDGES_A_RANK / Long.SIZE;
  private static final byte END_MARK = (byte) 0xFF;

  private int edges;
  private int selects;
  private int labelsAt;
  private int hasChildAt;
  private int startsAt;
  private int ranksAt;
  private int selectsAt;

  static boolean hasTables(int edges) {
    return edges > EDGES_A_RANK;
  }

  static long sizeBytes(int edges, int nodes) {
    long entries = (long) ranks(edges) + selects(edges, nodes);
    return edges + 2 * Bits.bytesFor(edges) + entries * Integer.BYTES;
  }

  private static int ranks(int edges) {
    return hasTables(edges) ? (edges - 1) / EDGES_A_RANK : 0;
  }

  private static int selects(int edges, int nodes) {
    return hasTables(edges) ? (nodes - 1) / NODES_A_SELECT : 0;
  }

  /** Places the parts from {@code at} on. The number of nodes matters only with tables. */
  void locate(int at, int edges, int nodes) {
    int bitmapBytes = (int) Bits.bytesFor(edges);
    this.edges = edges;
    selects = selects(edges, nodes);
    labelsAt = at;
    hasChildAt = labelsAt + edges;
    startsAt = hasChildAt + bitmapBytes;
    ranksAt = startsAt + bitmapBytes;
    selectsAt = ranksAt + ranks(edges) * Integer.BYTES;
  }

  int label(byte[] in, int edge) {
    byte label = in[labelsAt + edge];
    return label == END_MARK && !isLast(in, edge) ? Fst.END_MARK : label & 0xFF;
  }

  boolean isLast(byte[] in, int edge) {
    return edge + 1 >= edges || Bits.get(in, startsAt, edge + 1);
  }

  boolean hasChild(byte[] in, int edge) {
    return Bits.get(in, hasChildAt, edge);
  }

  int find(byte[] in, int node, int label) {
    int edge = ceiling(in, node, label);
    return edge != Fst.NONE && in[labelsAt + edge] == (byte) label ? edge : Fst.NONE;
  }

  int ceiling(byte[] in, int node, int label) {
    int to = labelsAt + nodeEnd(in, node);
    int from = labelsAt + node;
    if (in[from] == END_MARK && to - from > 1) {
      from++;
    }
    int found = LabelKernels.search(in, from, to, label);
    return found < to ? found - labelsAt : Fst.NONE;
  }

  private int nodeEnd(byte[] in, int node) {
    for (int edge = node + 1; edge < edges; edge = (edge & -Byte.SIZE) + Long.SIZE) {
      long starts = Bytes.getLongPadded(in, startsAt + (edge >>> 3)) >>> (edge & 7);
      if (starts != 0) {
        return Math.min(edge + Long.numberOfTrailingZeros(starts), edges);
      }
    }
    return edges;
  }

  /** The thesis's rank. */
  int childrenBefore(byte[] in, int edge) {
    int block = edge / EDGES_A_RANK;
    int children = block == 0 ? 0 : Bytes.getInt(in, ranksAt + (block - 1) * Integer.BYTES);
    int last = edge >>> 6;
    for (int word = block * WORDS_A_RANK; word < last; word++) {
      children += Long.bitCount(Bits.word(in, hasChildAt, word));
    }
    return children + Bits.onesBelow(Bits.word(in, hasChildAt, last), edge);
  }

  /** The thesis's select: the first edge of the node with this number, or {@link Fst#NONE}. */
  int firstEdgeOf(byte[] in, int number) {
    int sample = Math.min(number / NODES_A_SELECT, selects);
    int from = sample <= 0 ? 0 : Bytes.getInt(in, selectsAt + (sample - 1) * Integer.BYTES);
    int left = number - sample * NODES_A_SELECT;
    long mask = -1L << from;
    for (int word = from >>> 6; word <= (edges - 1) >> 6 && left >= 0; word++) {
      long starts = Bits.word(in, startsAt, word) & mask;
      int count = Long.bitCount(starts);
      if (left < count) {
        int edge = word * Long.SIZE + Bits.select(starts, left);
        return edge < edges ? edge : Fst.NONE;
      }
      left -= count;
      mask = -1L;
    }
    return Fst.NONE;
  }

  void addEdge(byte[] out, int edge, int label, boolean hasChild) {
    out[labelsAt + edge] = label == Fst.END_MARK ? END_MARK : (byte) label;
    if (hasChild) {
      Bits.set(out, hasChildAt, edge);
    }
  }

  void addNode(byte[] out, int number, int firstEdge) {
    Bits.set(out, startsAt, firstEdge);
    if (selects > 0 && number > 0 && number % NODES_A_SELECT == 0) {
      Bytes.putInt(out, selectsAt + (number / NODES_A_SELECT - 1) * Integer.BYTES, firstEdge);
    }
  }

  /** Fills in the rank table, once all edges are added. */
  void writeRanks(byte[] out) {
    int children = 0;
    for (int block = 0; block < ranks(edges); block++) {
      for (int word = 0; word < WORDS_A_RANK; word++) {
        children += Long.bitCount(Bits.word(out, hasChildAt, block * WORDS_A_RANK + word));
      }
      Bytes.putInt(out, ranksAt + block * Integer.BYTES, children);
    }
  }
}
