package io.packtree.codecs.internal.trie;

import java.util.function.IntConsumer;

/** Builds an {@link Fst} of whole keys. It is reusable, and serves one thread at a time. */
public final class FstBuilder {
  private final SortedKeys keys = new SortedKeys(Integer.MAX_VALUE);
  private final FstWriter writer = new FstWriter();

  /** Adds a key, which must be above the one before. */
  public void add(byte[] key, int from, int to) {
    keys.add(key, from, to);
  }

  /**
   * Returns the trie of the keys added since the last call.
   *
   * @param leaves is told the number of each key's leaf, in key order. The numbers run from 0 with
   *     no gap, so they can index an array of values.
   */
  public byte[] build(IntConsumer leaves) {
    keys.finish(0);
    writer.clear();
    for (int i = 0; i < keys.count(); i++) {
      writer.count(keys.shared(i), depth(i), keys.length(i));
    }
    byte[] out = new byte[writer.plan()];
    writer.begin(out, 0);
    for (int i = 0; i < keys.count(); i++) {
      leaves.accept(writer.write(out, keys, i, depth(i)));
    }
    writer.finish(out);
    keys.clear();
    return out;
  }

  private int depth(int index) {
    return Math.max(keys.length(index), keys.shared(index + 1) + 1);
  }
}
