package io.packtree.internal.engine.filter;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.leaf.Leaf;

/**
 * A Bloom filter over the keys of one leaf or one run. Each key sets four bits in each of two
 * neighbouring 64-bit words, and about one absent key in 200 passes.
 */
public final class BloomFilter {
  /** The filter of a leaf that has none. It lets every key pass. */
  @SuppressWarnings("MutablePublicArray") // It has no elements to change.
  public static final byte[] NONE = {};

  private static final int BITS_A_KEY = 14;

  /** One absent key in six passes then. */
  private static final int FEWEST_BITS_A_KEY = 5;

  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private BloomFilter() {}

  /** Stored filters depend on it, so it can never change. */
  public static long hash(byte[] key) {
    return hash(key, 0, key.length);
  }

  public static long hash(Entries entries, int index) {
    return hash(entries.data(), entries.at(index, Entries.Part.KEY), entries.keyLength(index));
  }

  public static long hash(byte[] bytes, int at, int length) {
    long hash = length;
    int end = at + length;
    for (; end - at >= Long.BYTES; at += Long.BYTES) {
      hash = mix(hash ^ ByteArrays.word(bytes, at));
    }
    long rest = 0;
    for (int shift = 0; at < end; at++, shift += Byte.SIZE) {
      rest |= (bytes[at] & 0xFFL) << shift;
    }
    return mix(mix(hash ^ rest));
  }

  private static long mix(long number) {
    long product = number * GOLDEN_RATIO;
    return product ^ (product >>> 29);
  }

  /** {@link #NONE} if so few bytes would be of no use. */
  public static byte[] of(long[] hashes, long mostBytes) {
    byte[] filter = emptyFor(hashes.length, mostBytes);
    for (int i = 0; i < hashes.length && filter.length > 0; i++) {
      add(filter, hashes[i]);
    }
    return filter;
  }

  /** The same for a leaf's keys. */
  static byte[] of(Leaf leaf, long mostBytes) {
    byte[] filter = emptyFor(leaf.entries(), mostBytes);
    Entries keys = leaf.isOversize() ? new Entries() : FilterScratch.get().decoded;
    for (int block = 0; block < leaf.blocks() && filter.length > 0; block++) {
      leaf.decodeKeys(block, keys);
      for (int i = 0; i < keys.size(); i++) {
        add(filter, hash(keys, i));
      }
    }
    return filter;
  }

  private static byte[] emptyFor(int keys, long mostBytes) {
    int words =
        (int) Math.min((keys * BITS_A_KEY + Long.SIZE - 1) / Long.SIZE, mostBytes / Long.BYTES);
    return words * Long.SIZE < keys * FEWEST_BITS_A_KEY ? NONE : new byte[words * Long.BYTES];
  }

  private static void add(byte[] filter, long hash) {
    int at = wordAt(filter.length, hash);
    set(filter, at, hash);
    set(filter, nextWordAt(filter.length, at), mix(hash));
  }

  private static void set(byte[] filter, int at, long hash) {
    ByteArrays.putWord(filter, at, ByteArrays.word(filter, at) | bits(hash));
  }

  /** False only if the key with this hash was not added. */
  public static boolean mayHold(byte[] bytes, int at, int length, long hash) {
    int word = wordAt(length, hash);
    return length == 0
        || (isSet(bytes, at + word, hash)
            && isSet(bytes, at + nextWordAt(length, word), mix(hash)));
  }

  /** For a {@link Prefetch} of what {@link #mayHold} will read. */
  public static int touch(byte[] filter, long hash) {
    return filter.length == 0 ? 0 : filter[wordAt(filter.length, hash)];
  }

  private static boolean isSet(byte[] bytes, int at, long hash) {
    return (bits(hash) & ~ByteArrays.word(bytes, at)) == 0;
  }

  private static int nextWordAt(int length, int at) {
    return at + Long.BYTES == length ? 0 : at + Long.BYTES;
  }

  private static int wordAt(int length, long hash) {
    return (int) (((hash >>> 32) * (length / Long.BYTES)) >>> 32) * Long.BYTES;
  }

  /** A shift takes the lowest six bits of its distance. */
  private static long bits(long hash) {
    return 1L << hash | 1L << (hash >>> 6) | 1L << (hash >>> 12) | 1L << (hash >>> 18);
  }
}
