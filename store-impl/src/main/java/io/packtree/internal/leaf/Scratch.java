package io.packtree.internal.leaf;

import io.packtree.codecs.internal.trie.SurfBuilder;
import io.packtree.internal.file.ThreadScratch;

/** Working memory, kept by thread so that it does not grow with the number of stores. */
final class Scratch {
  private static final ThreadScratch<Scratch> BY_THREAD = new ThreadScratch<>(Scratch::new);

  /** One more than a block holds, for the moment between decoding and inserting. */
  final long[] numbers = new long[Block.MAX_COUNT + 1];

  final int[] offsets = new int[Block.MAX_COUNT + 1];

  /** Where an edited block is put together. */
  final byte[] block = new byte[Block.MAX_BYTES];

  final PackedColumn column = new PackedColumn();
  final LeafPacker packer = new LeafPacker();
  final Entries decoded = new Entries();

  final Entries encodedKeys = new Entries();
  final SurfBuilder surf = new SurfBuilder();

  private final byte[] key = new byte[8 << 10];

  private Scratch() {}

  /** Room for one key. */
  byte[] key(int length) {
    return length <= key.length ? key : new byte[length];
  }

  static Scratch get() {
    return BY_THREAD.get();
  }
}
