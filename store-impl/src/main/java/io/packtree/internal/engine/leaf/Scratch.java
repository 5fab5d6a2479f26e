package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.jvm.ThreadScratch;

/** Working memory, kept by thread so that it does not grow with the number of stores. */
public final class Scratch {
  private static final ThreadScratch<Scratch> BY_THREAD = new ThreadScratch<>(Scratch::new);

  /** One more than a block holds, for the moment between decoding and inserting. */
  final long[] numbers = new long[Block.MAX_COUNT + 1];

  final int[] offsets = new int[Block.MAX_COUNT + 1];

  /** Where an edited block is put together. */
  final byte[] block = new byte[Block.MAX_BYTES];

  final PackedColumn column = new PackedColumn();
  final LeafBuilder builder = new LeafBuilder();
  final Entries decoded = new Entries();

  final Entries encodedKeys = new Entries();

  private Scratch() {}

  static Scratch get() {
    return BY_THREAD.get();
  }
}
