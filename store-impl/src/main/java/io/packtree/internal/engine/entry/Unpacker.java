package io.packtree.internal.engine.entry;

/**
 * Gives a packed value back as it was written. A leaf knows only which of its values are packed.
 */
public interface Unpacker {
  /** A new array. */
  byte[] unpack(byte[] bytes, int from, int to);
}
