package io.packtree.internal.engine.entry;

import java.util.Arrays;

/**
 * Gives a compressed value back as it was written. A leaf knows only which of its values are
 * compressed.
 */
public interface Decompressor {
  /** Leaves a value as it is stored. */
  Decompressor NONE = Arrays::copyOfRange;

  /** A new array. */
  byte[] decompress(byte[] bytes, int from, int to);
}
