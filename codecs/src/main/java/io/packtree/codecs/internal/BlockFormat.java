package io.packtree.codecs.internal;

/**
 * The byte layout behind a codec, for blocks of at least two keys.
 *
 * <p>A format thinks in <em>offsets</em>: a key minus the block's first, as an unsigned number. The
 * key at index 0 has offset 0 and is never stored, sought, selected or deleted. Delta formats store
 * <em>gaps</em>: a key minus the one before it, minus one.
 *
 * <p>Sums and edits have defaults that go through {@link #decode} and {@link #encode}; a format
 * overrides those that it can do on the bytes.
 */
public abstract class BlockFormat {
  public static final int LARGEST_BLOCK = 256;

  private static final ThreadLocal<int[]> SCRATCH =
      ThreadLocal.withInitial(() -> new int[LARGEST_BLOCK]);

  private static final ThreadLocal<int[]> FIELDS =
      ThreadLocal.withInitial(() -> new int[LARGEST_BLOCK]);

  private final int blockSize;

  BlockFormat(int blockSize) {
    this.blockSize = blockSize;
  }

  public final int blockSize() {
    return blockSize;
  }

  public abstract int maxBytes(int count);

  public abstract int encode(int[] keys, int count, byte[] out, int at);

  public abstract void decode(byte[] in, int at, int count, int first, int[] keys);

  /** Decodes in any {@link LaneOrder}, and returns which. */
  public int decodeInLanes(byte[] in, int at, int count, int first, int[] keys) {
    decode(in, at, count, first, keys);
    return LaneOrder.ASCENDING;
  }

  public abstract boolean isWellFormed(byte[] in, int at, int length, int count);

  /** Finds a nonzero offset, and answers as {@code Codec.search} does. */
  public abstract int search(byte[] in, int at, int count, int offset);

  /** Returns the offset at a nonzero index. */
  public abstract int select(byte[] in, int at, int count, int index);

  /** Returns the sum of the offsets. */
  public long sum(byte[] in, int at, int count) {
    int[] offsets = offsets(in, at, count);
    long sum = 0;
    for (int i = 1; i < count; i++) {
      sum += Integer.toUnsignedLong(offsets[i]);
    }
    return sum;
  }

  public int append(byte[] block, int at, int length, int count, int lastOffset, int offset) {
    return insert(block, at, length, count, count, offset);
  }

  public int insert(byte[] block, int at, int length, int count, int index, int offset) {
    int[] offsets = offsets(block, at, count);
    System.arraycopy(offsets, index, offsets, index + 1, count - index);
    offsets[index] = offset;
    return encode(offsets, count + 1, block, at);
  }

  /** Deletes from a block of at least three keys. */
  public int delete(byte[] block, int at, int length, int count, int index) {
    int[] offsets = offsets(block, at, count);
    System.arraycopy(offsets, index + 1, offsets, index, count - index - 1);
    return encode(offsets, count - 1, block, at);
  }

  /** Writes the block that a single key becomes when it gains a second. */
  public final int encodePair(byte[] out, int at, int offset) {
    int[] offsets = SCRATCH.get();
    offsets[0] = 0;
    offsets[1] = offset;
    return encode(offsets, 2, out, at);
  }

  /** Encodes a block afresh, after edits in place have left it larger than it need be. */
  final int repack(byte[] block, int at, int count) {
    return encode(offsets(block, at, count), count, block, at);
  }

  /** Decodes into this thread's scratch array. */
  private int[] offsets(byte[] in, int at, int count) {
    int[] offsets = SCRATCH.get();
    decode(in, at, count, 0, offsets);
    return offsets;
  }

  /** Returns this thread's array for the numbers that an encoder is about to write. */
  static int[] fields() {
    return FIELDS.get();
  }

  /** Writes the {@code count - 1} gaps between the keys, and returns the width of the largest. */
  static int findGaps(int[] keys, int count, int[] gaps) {
    int union = 0;
    int previous = keys[0];
    for (int i = 1; i < count; i++) {
      int key = keys[i];
      int gap = key - previous - 1;
      gaps[i - 1] = gap;
      union |= gap;
      previous = key;
    }
    return BitFields.widthOf(union);
  }

  /** Compares as unsigned numbers. */
  public static boolean isBelow(int left, int right) {
    return left + Integer.MIN_VALUE < right + Integer.MIN_VALUE;
  }
}
