package io.packtree.codecs;

/** Each offset in four bytes. */
final class PlainFormat extends BlockFormat {
  PlainFormat() {
    super(LARGEST_BLOCK);
  }

  @Override
  int maxBytes(int count) {
    return (count - 1) * Integer.BYTES;
  }

  @Override
  boolean isWellFormed(byte[] in, int at, int length, int count) {
    return length == maxBytes(count);
  }

  @Override
  int encode(int[] keys, int count, byte[] out, int at) {
    int first = keys[0];
    for (int i = 1; i < count; i++) {
      Bytes.putInt(out, position(at, i), keys[i] - first);
    }
    return maxBytes(count);
  }

  @Override
  void decode(byte[] in, int at, int count, int first, int[] keys) {
    keys[0] = first;
    for (int i = 1; i < count; i++) {
      keys[i] = first + select(in, at, count, i);
    }
  }

  @Override
  int search(byte[] in, int at, int count, int offset) {
    return binarySearch(in, at, count, offset);
  }

  @Override
  int select(byte[] in, int at, int count, int index) {
    return Bytes.getInt(in, position(at, index));
  }

  @Override
  long sum(byte[] in, int at, int count) {
    long sum = 0;
    for (int i = 1; i < count; i++) {
      sum += Integer.toUnsignedLong(select(in, at, count, i));
    }
    return sum;
  }

  @Override
  int insert(byte[] block, int at, int length, int count, int index, int offset) {
    int from = position(at, index);
    System.arraycopy(block, from, block, from + Integer.BYTES, at + length - from);
    Bytes.putInt(block, from, offset);
    return length + Integer.BYTES;
  }

  @Override
  int delete(byte[] block, int at, int length, int count, int index) {
    int next = position(at, index + 1);
    System.arraycopy(block, next, block, next - Integer.BYTES, at + length - next);
    return length - Integer.BYTES;
  }

  private int binarySearch(byte[] in, int at, int count, int offset) {
    int below = 0;
    for (int span = count; span > 1; span -= span >>> 1) {
      int middle = below + (span >>> 1);
      below = isBelow(select(in, at, count, middle), offset) ? middle : below;
    }
    int index = below + 1;
    return index < count && select(in, at, count, index) == offset ? index : ~index;
  }

  private static int position(int at, int index) {
    return at + (index - 1) * Integer.BYTES;
  }
}
