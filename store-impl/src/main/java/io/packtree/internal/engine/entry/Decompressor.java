package io.packtree.internal.engine.entry;

/**
 * Gives a compressed value back as it was written. A leaf knows only which of its values are
 * compressed.
 */
public interface Decompressor {
  /** A new array. */
  byte[] decompress(byte[] bytes, int from, int to);
}
