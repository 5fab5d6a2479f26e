package io.packtree.codecs;

/** A byte for the width, then each gap minus one in that many bits. */
final class Bp128Format extends BlockFormat {
  Bp128Format() {
    super(128);
  }

  @Override
  int maxBytes(int count) {
    return length(count, Integer.SIZE);
  }

  @Override
  boolean isWellFormed(byte[] in, int at, int length, int count) {
    int width = in[at] & 0xFF;
    return width <= Integer.SIZE && length == length(count, width);
  }

  @Override
  int encode(int[] keys, int count, byte[] out, int at) {
    int union = 0;
    for (int i = 1; i < count; i++) {
      union |= keys[i] - keys[i - 1] - 1;
    }
    int width = Integer.SIZE - Integer.numberOfLeadingZeros(union);
    out[at] = (byte) width;
    int position = at + 1;
    long pending = 0;
    int bits = 0;
    for (int i = 1; i < count; i++) {
      pending |= Integer.toUnsignedLong(keys[i] - keys[i - 1] - 1) << bits;
      bits += width;
      if (bits >= Integer.SIZE) {
        Bytes.putInt(out, position, (int) pending);
        position += Integer.BYTES;
        pending >>>= Integer.SIZE;
        bits -= Integer.SIZE;
      }
    }
    Bytes.putLow(out, position, pending, (bits + 7) >>> 3);
    return length(count, width);
  }

  @Override
  void decode(byte[] in, int at, int count, int first, int[] keys) {
    int width = in[at];
    long mask = (1L << width) - 1;
    keys[0] = first;
    for (int i = 1, bit = 0; i < count; i++, bit += width) {
      long word = Bytes.getLongPadded(in, at + 1 + (bit >>> 3));
      keys[i] = keys[i - 1] + 1 + (int) ((word >>> (bit & 7)) & mask);
    }
  }

  private static int length(int count, int width) {
    return 1 + (((count - 1) * width + 7) >>> 3);
  }
}
