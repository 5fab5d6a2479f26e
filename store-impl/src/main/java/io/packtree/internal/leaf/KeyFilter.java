package io.packtree.internal.leaf;

/**
 * A Bloom filter over the keys of one leaf, which its parent keeps. Each key sets four bits in each
 * of two 64-bit words, and about one absent key in 300 passes.
 */
public final class KeyFilter {
  /** The filter of a leaf that has none. It lets every key pass. */
  @SuppressWarnings("MutablePublicArray") // It has no elements to change.
  public static final byte[] NONE = {};

  private static final int BITS_A_KEY = 14;

  /** One absent key in six passes then. */
  private static final int FEWEST_BITS_A_KEY = 5;

  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private KeyFilter() {}

  /** Stored filters depend on it, so it can never change. */
  public static long hash(byte[] key) {
    return hash(key, 0, key.length);
  }

  static long hash(byte[] bytes, int at, int length) {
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
  public static byte[] of(Leaf leaf, int mostBytes) {
    int words =
        Math.min((leaf.entries() * BITS_A_KEY + Long.SIZE - 1) / Long.SIZE, mostBytes / Long.BYTES);
    if (words * Long.SIZE < leaf.entries() * FEWEST_BITS_A_KEY) {
      return NONE;
    }
    byte[] filter = new byte[words * Long.BYTES];
    Entries keys = leaf.isOversize() ? new Entries() : Scratch.get().decoded;
    for (int block = 0; block < leaf.blocks(); block++) {
      int count = leaf.count(block);
      keys.clear();
      leaf.keyFormat(block)
          .decode(leaf.bytes(), leaf.keysAt(block), count, keys, keys.reserveSlots(count));
      for (int i = 0; i < count; i++) {
        long hash = hash(keys.data(), keys.at(i, Entries.Part.KEY), keys.keyLength(i));
        set(filter, hash);
        set(filter, mix(hash));
      }
    }
    return filter;
  }

  private static void set(byte[] filter, long hash) {
    int at = wordAt(filter.length, hash);
    ByteArrays.putWord(filter, at, ByteArrays.word(filter, at) | bits(hash));
  }

  /** False only if the leaf lacks the key with this {@link #hash}. */
  public static boolean mayHold(byte[] bytes, int at, int length, long hash) {
    return length == 0 || (isSet(bytes, at, length, hash) && isSet(bytes, at, length, mix(hash)));
  }

  private static boolean isSet(byte[] bytes, int at, int length, long hash) {
    return (bits(hash) & ~ByteArrays.word(bytes, at + wordAt(length, hash))) == 0;
  }

  private static int wordAt(int length, long hash) {
    return (int) (((hash >>> 32) * (length / Long.BYTES)) >>> 32) * Long.BYTES;
  }

  /** A shift takes the lowest six bits of its distance. */
  private static long bits(long hash) {
    return 1L << hash | 1L << (hash >>> 6) | 1L << (hash >>> 12) | 1L << (hash >>> 18);
  }
}
