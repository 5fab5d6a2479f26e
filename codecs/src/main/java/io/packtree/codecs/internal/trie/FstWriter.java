package io.packtree.codecs.internal.trie;

import io.packtree.codecs.internal.Bytes;
import io.packtree.codecs.internal.VarInts;
import java.util.Arrays;

/**
 * Lays out an {@link Fst} in two passes over its leaves, in key order. The first counts what each
 * level holds, so that the second can write every edge in its final place.
 *
 * <p>The <em>path</em> to a leaf has {@code depth} edges, of which the first {@code shared} are
 * those of the path before. If its key is shorter than that, the last edge is an end mark.
 */
final class FstWriter {
  /** Dense levels are faster, and may make the trie larger by one part in so many. */
  private static final int DENSE_ALLOWANCE = 64;

  private final SparseLevels sparse = new SparseLevels();

  // For each level: first how many it has, and from begin() on the number of its next one.
  private int[] nodes = new int[16];
  private int[] leaves = new int[nodes.length];
  private int[] edges = new int[nodes.length];

  private int levels;
  private boolean holdsEmptyKey;
  private int denseLevels;
  private int denseNodes;
  private int sparseNodes;
  private int sparseEdges;
  private int denseAt;

  /** No trie with so many edges and nodes is larger, save the one of the empty key alone. */
  static long mostBytes(int edges, int nodes) {
    long allSparse = sizeBytes(0, edges, nodes);
    return allSparse + allowance(allSparse);
  }

  private static long allowance(long sizeBytes) {
    long allowance = sizeBytes / DENSE_ALLOWANCE;
    return allowance < DenseLevels.NODE_BYTES ? 0 : allowance;
  }

  private static long sizeBytes(int denseNodes, int sparseEdges, int sparseNodes) {
    return VarInts.lengthOf(2 * sparseEdges)
        + (SparseLevels.hasTables(sparseEdges) ? VarInts.lengthOf(sparseNodes) : 0)
        + (denseNodes > 0 ? Fst.DENSE_HEADER_BYTES : 0)
        + (long) denseNodes * DenseLevels.NODE_BYTES
        + SparseLevels.sizeBytes(sparseEdges, sparseNodes);
  }

  void clear() {
    Arrays.fill(nodes, 0, levels, 0);
    Arrays.fill(leaves, 0, levels, 0);
    levels = 0;
    holdsEmptyKey = false;
  }

  void count(int shared, int depth, int keyLength) {
    if (depth >= nodes.length) {
      nodes = Arrays.copyOf(nodes, 2 * depth);
      leaves = Arrays.copyOf(leaves, nodes.length);
      edges = new int[nodes.length];
    }
    for (int level = levels == 0 ? 0 : shared + 1; level < depth; level++) {
      nodes[level]++;
    }
    leaves[depth - 1]++;
    levels = Math.max(levels, depth);
    holdsEmptyKey |= keyLength == 0;
  }

  /** Ends the first pass, chooses the dense levels, and returns the trie's size. */
  int plan() {
    long allEdges = 0;
    int nodesBelow = 0;
    for (int level = 0; level < levels; level++) {
      edges[level] = leaves[level] + nodes[level + 1];
      allEdges += edges[level];
      nodesBelow += nodes[level];
    }
    if (allEdges > Fst.MOST_EDGES) {
      throw new IllegalArgumentException(allEdges + " edges are too many; build several tries");
    }
    int edgesBelow = (int) allEdges;
    // A sparse end mark is told from the label 0xFF by the edge after it.
    boolean mustBeDense = holdsEmptyKey && allEdges == 1;
    long smallest = sizeBytes(0, edgesBelow, nodesBelow);
    long allowance = allowance(smallest);
    int nodesAbove = 0;
    for (int level = 0; level <= levels && nodesAbove <= DenseLevels.MOST_NODES; level++) {
      long size = sizeBytes(nodesAbove, edgesBelow, nodesBelow);
      smallest = Math.min(smallest, size);
      if (size <= smallest + allowance || mustBeDense) {
        denseLevels = level;
        denseNodes = nodesAbove;
        sparseEdges = edgesBelow;
        sparseNodes = nodesBelow;
      }
      nodesAbove += nodes[level];
      nodesBelow -= nodes[level];
      edgesBelow -= edges[level];
    }
    return Math.toIntExact(sizeBytes(denseNodes, sparseEdges, sparseNodes));
  }

  /** Starts the second pass, into bytes that are all zero. */
  void begin(byte[] out, int from) {
    int at = VarInts.write(out, from, 2 * sparseEdges + (denseNodes > 0 ? 1 : 0));
    if (SparseLevels.hasTables(sparseEdges)) {
      at = VarInts.write(out, at, sparseNodes);
    }
    if (denseNodes > 0) {
      Bytes.putInt(out, at, denseNodes);
      Bytes.putInt(out, at + Integer.BYTES, denseNodes - 1 + nodes[denseLevels]);
      Bytes.putInt(out, at + 2 * Integer.BYTES, Arrays.stream(leaves, 0, denseLevels).sum());
      at += Fst.DENSE_HEADER_BYTES;
    }
    denseAt = at;
    sparse.locate(at + denseNodes * DenseLevels.NODE_BYTES, sparseEdges, sparseNodes);
    countsToFirstNumbers(nodes, 0);
    countsToFirstNumbers(leaves, 0);
    countsToFirstNumbers(edges, denseLevels);
    if (levels > 0) {
      startNode(out, 0);
    }
  }

  private void countsToFirstNumbers(int[] counts, int fromLevel) {
    int total = 0;
    for (int level = fromLevel; level < levels; level++) {
      int count = counts[level];
      counts[level] = total;
      total += count;
    }
  }

  /** Writes the path of a key, and returns the number of its leaf. */
  int write(byte[] out, SortedKeys keys, int index, int depth) {
    byte[] labels = keys.bytes();
    int origin = keys.origin(index);
    int last = depth - 1;
    for (int level = keys.shared(index); level < last; level++) {
      addEdge(out, level, labels[origin + level] & 0xFF, true);
      startNode(out, level + 1);
    }
    int label = last < keys.length(index) ? labels[origin + last] & 0xFF : Fst.END_MARK;
    addEdge(out, last, label, false);
    return leaves[last]++;
  }

  private void startNode(byte[] out, int level) {
    int number = nodes[level]++;
    if (level >= denseLevels) {
      sparse.addNode(out, number - denseNodes, edges[level]);
    }
  }

  private void addEdge(byte[] out, int level, int label, boolean hasChild) {
    if (level < denseLevels) {
      DenseLevels.addEdge(out, denseAt, nodes[level] - 1, label, hasChild);
    } else {
      sparse.addEdge(out, edges[level]++, label, hasChild);
    }
  }

  void finish(byte[] out) {
    DenseLevels.writeRanks(out, denseAt, denseNodes);
    sparse.writeRanks(out);
  }
}
