package io.packtree.codecs.internal.trie;

import io.packtree.codecs.internal.Bytes;

/** The hash behind hashed suffixes. Stored filters depend on it, so it can never change. */
final class KeyHash {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private KeyHash() {}

  /** Returns the top 16 bits of the key's hash, which is part of the format. */
  static char of(byte[] key, int from, int to) {
    long hash = (long) to - from;
    int at = from;
    for (; to - at >= Long.BYTES; at += Long.BYTES) {
      hash = mix(hash ^ Bytes.getLongPadded(key, at));
    }
    long rest = Bytes.getLongPadded(key, at) & ~(-1L << (Byte.SIZE * (to - at)));
    return (char) (mix(mix(hash ^ rest)) >>> (Long.SIZE - Character.SIZE));
  }

  /** Returns the highest bits of a hash. */
  static int suffix(char hash, int width) {
    return hash >>> (Character.SIZE - width);
  }

  private static long mix(long number) {
    long product = number * GOLDEN_RATIO;
    return product ^ (product >>> 29);
  }
}
