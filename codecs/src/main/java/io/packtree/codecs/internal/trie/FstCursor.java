package io.packtree.codecs.internal.trie;

import java.util.Arrays;

/** Goes through the keys of an {@link Fst} in order. Seek again after the trie is opened anew. */
public final class FstCursor {
  private final Fst trie;

  /** The edges from the root to the current leaf. */
  private int[] path = new int[16];

  private int depth;

  /**
   * A walk takes each edge once. In damaged bytes, shared children could make it all but endless.
   */
  private int stepsLeft;

  public FstCursor(Fst trie) {
    this.trie = trie;
  }

  /** Moves to the first key that is not below this one, and returns whether there is one. */
  public boolean lowerBound(byte[] key, int from, int to) {
    depth = 0;
    stepsLeft = trie.mostEdges();
    if (trie.isEmpty()) {
      return false;
    }
    int node = Fst.ROOT;
    for (int at = from; at < to; at++) {
      int label = key[at] & 0xFF;
      int edge = trie.ceiling(node, label);
      if (edge == Fst.NONE) {
        return next();
      }
      if (trie.label(edge) != label) {
        return moveToFirstUnder(edge);
      }
      push(edge);
      if (!trie.hasChild(edge)) {
        return at + 1 == to || next();
      }
      node = trie.child(edge);
    }
    return moveToFirstUnder(trie.first(node));
  }

  /** Moves to the next key, and returns whether there is one. */
  public boolean next() {
    while (depth > 0) {
      int edge = trie.next(path[--depth]);
      if (edge != Fst.NONE) {
        return moveToFirstUnder(edge);
      }
    }
    return false;
  }

  /** Returns the number of the current key's leaf. */
  public int leaf() {
    return trie.leaf(path[depth - 1]);
  }

  /** Returns a copy of the current key. */
  public byte[] key() {
    byte[] key = new byte[trie.label(path[depth - 1]) == Fst.END_MARK ? depth - 1 : depth];
    for (int i = 0; i < key.length; i++) {
      key[i] = (byte) trie.label(path[i]);
    }
    return key;
  }

  private boolean moveToFirstUnder(int edge) {
    push(edge);
    while (trie.hasChild(path[depth - 1])) {
      push(trie.first(trie.child(path[depth - 1])));
    }
    return true;
  }

  private void push(int edge) {
    if (--stepsLeft < 0) {
      throw Fst.damaged("an edge is reached twice");
    }
    if (depth == path.length) {
      path = Arrays.copyOf(path, 2 * depth);
    }
    path[depth++] = edge;
  }
}
