package io.packtree.codecs.internal;

/** A byte for the width, then one of {@link BitFields} for each key after the first. */
abstract class BitPackedFormat extends BlockFormat {
  static final int HEADER = 1;

  BitPackedFormat(int blockSize) {
    super(blockSize);
  }

  @Override
  public final int maxBytes(int count) {
    return length(count, Integer.SIZE);
  }

  @Override
  public final boolean isWellFormed(byte[] in, int at, int length, int count) {
    int width = in[at] & 0xFF;
    return width <= Integer.SIZE && length == length(count, width);
  }

  static int length(int count, int width) {
    return HEADER + BitFields.byteLength(count - 1, width);
  }

  static int write(int[] fields, int count, int width, byte[] out, int at) {
    out[at] = (byte) width;
    return BitFields.pack(fields, count - 1, width, out, at + HEADER) - at;
  }

  /** Ends an edit in place that may have removed the widest field, and returns the length. */
  final int narrowIfPossible(byte[] block, int at, int count) {
    int width = block[at];
    return BitFields.needsWidth(block, at + HEADER, count - 1, width)
        ? length(count, width)
        : repack(block, at, count);
  }
}
