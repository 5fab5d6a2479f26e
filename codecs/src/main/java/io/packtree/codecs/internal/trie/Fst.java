package io.packtree.codecs.internal.trie;

import io.packtree.codecs.internal.Bytes;
import io.packtree.codecs.internal.VarInts;
import java.util.Objects;

/**
 * Reads a Fast Succinct Trie in place: {@link DenseLevels} above {@link SparseLevels}.
 *
 * <pre>
 * varint 2 * sparse edges, plus 1 if there are dense nodes
 * with over 512 sparse edges: varint sparse nodes
 * with dense nodes: u32 their number, u32 their children, u32 their leaves; the nodes
 * the sparse levels
 * </pre>
 *
 * <p>A reader allocates nothing, can be opened again and again, and serves one thread at a time.
 * Wrong bytes give a wrong answer, an {@link IllegalArgumentException} or an {@link
 * IndexOutOfBoundsException}.
 */
public final class Fst {
  /** No such leaf or edge. */
  public static final int NONE = -1;

  /** The label of an end mark, which is below all others. */
  static final int END_MARK = -1;

  static final int ROOT = 0;
  static final int DENSE_HEADER_BYTES = 3 * Integer.BYTES;
  static final int MOST_EDGES = (1 << 30) - 1;

  private final SparseLevels sparse = new SparseLevels();
  private byte[] bytes = {};
  private int denseAt;
  private int denseNodes;
  private int denseChildren;
  private int denseLeaves;
  private int end;

  /** Nodes and edges are named in level order, and the sparse ones from here on. */
  private int firstSparse;

  private int endOfNames;

  /** Turns to the trie that starts at {@code from} and ends by {@code to}. */
  public Fst open(byte[] bytes, int from, int to) {
    Objects.checkFromToIndex(from, to, bytes.length);
    long header = VarInts.read(bytes, from);
    int edges = VarInts.value(header) >>> 1;
    boolean hasDense = (VarInts.value(header) & 1) != 0;
    int nodes = 0;
    if (SparseLevels.hasTables(edges)) {
      header = VarInts.read(bytes, VarInts.position(header));
      nodes = VarInts.value(header);
    }
    int at = VarInts.position(header);
    int dense = hasDense ? Bytes.getInt(bytes, at) : 0;
    denseChildren = hasDense ? Bytes.getInt(bytes, at + Integer.BYTES) : 0;
    denseLeaves = hasDense ? Bytes.getInt(bytes, at + 2 * Integer.BYTES) : 0;
    denseAt = hasDense ? at + DENSE_HEADER_BYTES : at;
    long sparseAt = denseAt + (long) dense * DenseLevels.NODE_BYTES;
    long sparseEnd = sparseAt + SparseLevels.sizeBytes(edges, nodes);
    if ((nodes | dense) < 0
        || dense > DenseLevels.MOST_NODES
        || edges > MOST_EDGES
        || sparseEnd > to) {
      throw damaged("its counts do not fit its " + (to - from) + " bytes");
    }
    this.bytes = bytes;
    sparse.locate((int) sparseAt, edges, nodes);
    denseNodes = dense;
    firstSparse = dense << DenseLevels.NODE_SHIFT;
    endOfNames = firstSparse + edges;
    end = (int) sparseEnd;
    return this;
  }

  /** Where the trie's bytes end. */
  public int end() {
    return end;
  }

  /** Returns the number of the key's leaf, or {@link #NONE}. */
  public int lookup(byte[] key, int from, int to) {
    if (isEmpty()) {
      return NONE;
    }
    int node = ROOT;
    for (int at = from; at < to; at++) {
      int edge = find(node, key[at] & 0xFF);
      if (edge == NONE) {
        return NONE;
      }
      if (!hasChild(edge)) {
        return at + 1 == to ? leaf(edge) : NONE;
      }
      node = child(edge);
    }
    int edge = first(node);
    return label(edge) == END_MARK ? leaf(edge) : NONE;
  }

  boolean isEmpty() {
    return endOfNames == 0;
  }

  /** The trie has no more edges than this. */
  int mostEdges() {
    return endOfNames;
  }

  /** Returns the node's edge with this label, or {@link #NONE}. */
  int find(int node, int label) {
    return node < firstSparse
        ? DenseLevels.find(bytes, denseAt, node >>> DenseLevels.NODE_SHIFT, label)
        : named(sparse.find(bytes, node - firstSparse, label));
  }

  /** Returns the node's first edge with at least this label, or {@link #NONE}. */
  int ceiling(int node, int label) {
    return node < firstSparse
        ? DenseLevels.ceiling(bytes, denseAt, node >>> DenseLevels.NODE_SHIFT, label)
        : named(sparse.ceiling(bytes, node - firstSparse, label));
  }

  int first(int node) {
    if (node >= firstSparse) {
      return node;
    }
    int edge = DenseLevels.first(bytes, denseAt, node >>> DenseLevels.NODE_SHIFT);
    if (edge == NONE) {
      throw damaged("a node has no edge");
    }
    return edge;
  }

  /** Returns the next edge of the same node, or {@link #NONE}. */
  int next(int edge) {
    if (edge < firstSparse) {
      return DenseLevels.next(bytes, denseAt, edge);
    }
    return sparse.isLast(bytes, edge - firstSparse) ? NONE : edge + 1;
  }

  /** From 0 to 255, or {@link #END_MARK}. */
  int label(int edge) {
    return edge < firstSparse ? DenseLevels.label(edge) : sparse.label(bytes, edge - firstSparse);
  }

  boolean hasChild(int edge) {
    return edge < firstSparse
        ? DenseLevels.hasChild(bytes, denseAt, edge)
        : sparse.hasChild(bytes, edge - firstSparse);
  }

  int child(int edge) {
    int number =
        edge < firstSparse
            ? 1 + DenseLevels.childrenBefore(bytes, denseAt, edge)
            : 1 + denseChildren + sparse.childrenBefore(bytes, edge - firstSparse);
    int node =
        number < denseNodes
            ? number << DenseLevels.NODE_SHIFT
            : named(sparse.firstEdgeOf(bytes, number - denseNodes));
    if (number < 0 || node <= edge) {
      throw damaged("a child does not follow its parent");
    }
    return node;
  }

  /** Returns the number of an edge without a child among all such edges. */
  int leaf(int edge) {
    return edge < firstSparse
        ? DenseLevels.leavesBefore(bytes, denseAt, edge)
        : denseLeaves + edge - firstSparse - sparse.childrenBefore(bytes, edge - firstSparse);
  }

  private int named(int sparseEdge) {
    return sparseEdge == NONE ? NONE : firstSparse + sparseEdge;
  }

  static IllegalArgumentException damaged(String reason) {
    return new IllegalArgumentException("The bytes are damaged or are no trie: " + reason);
  }
}
