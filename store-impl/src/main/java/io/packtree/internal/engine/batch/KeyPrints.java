package io.packtree.internal.engine.batch;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.filter.BloomFilter;
import io.packtree.internal.engine.leaf.KeyFormats;
import io.packtree.internal.engine.leaf.Leaf;

/**
 * A number for each key of a {@link Batch}, the same for equal keys in any form of block, and
 * rarely for others. An Integer or Long is its own print, so its block decodes no bytes.
 */
public final class KeyPrints {
  private final KeyNumbers integers = new KeyNumbers(Integer.BYTES);
  private final KeyNumbers longs = new KeyNumbers(Long.BYTES);
  private final long[] others = new long[Batch.MAX_SIZE];

  /** The array is used again by the next call. */
  public long[] of(Batch batch) {
    Leaf leaf = batch.leaf();
    if (leaf != null && (leaf.hasOnlyIntegers(Long.BYTES) || leaf.hasOnlyIntegers(Integer.BYTES))) {
      KeyNumbers numbers = leaf.hasOnlyIntegers(Long.BYTES) ? longs : integers;
      numbers.read(batch);
      return numbers.all();
    }
    Entries keys = batch.keys();
    for (int i = 0; i < keys.size(); i++) {
      int length = keys.keyLength(i);
      others[i] =
          KeyFormats.isIntegerLength(length)
              ? ByteArrays.number(keys.data(), keys.keyAt(i), length)
              : BloomFilter.hash(keys, i);
    }
    return others;
  }
}
