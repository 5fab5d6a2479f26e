package io.packtree.codecs.internal.trie;

import java.util.function.IntConsumer;

/** Builds from collections of keys, each of which is passed from the middle of an array. */
final class Tries {
  private Tries() {}

  static byte[] trie(FstBuilder builder, Iterable<byte[]> keys, IntConsumer leaves) {
    keys.forEach(key -> builder.add(framed(key), 1, 1 + key.length));
    return builder.build(leaves);
  }

  static byte[] trie(Iterable<byte[]> keys) {
    return trie(new FstBuilder(), keys, leaf -> {});
  }

  static byte[] filter(SurfBuilder.Size size, Iterable<byte[]> keys, int mostSkipped) {
    return filter(new SurfBuilder(), size, keys, mostSkipped);
  }

  static byte[] filter(
      SurfBuilder builder, SurfBuilder.Size size, Iterable<byte[]> keys, int mostSkipped) {
    keys.forEach(key -> builder.add(framed(key), 1, 1 + key.length));
    // An earlier plan must leave no trace.
    builder.plan(mostSkipped, new SurfBuilder.Size(12, 3, 3));
    builder.plan(mostSkipped, size);
    return builder.build();
  }

  static Surf open(byte[] filter) {
    return new Surf().open(filter, 0, filter.length);
  }

  /** The key from index 1 on, between two bytes that are no part of it. */
  static byte[] framed(byte[] key) {
    byte[] framed = new byte[key.length + 2];
    framed[0] = 'x';
    framed[key.length + 1] = 'e';
    System.arraycopy(key, 0, framed, 1, key.length);
    return framed;
  }
}
