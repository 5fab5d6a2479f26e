package io.packtree.codecs;

/** Each offset in four bytes. */
final class PlainFormat extends BlockFormat {
  private final Kernels kernels;

  PlainFormat(Kernels kernels) {
    super(LARGEST_BLOCK);
    this.kernels = kernels;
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
    kernels.unpack(in, at, count - 1, Integer.SIZE, first, keys);
  }

  @Override
  int search(byte[] in, int at, int count, int offset) {
    return BitFields.search(in, at, count, Integer.SIZE, offset);
  }

  @Override
  int select(byte[] in, int at, int count, int index) {
    return Bytes.getInt(in, position(at, index));
  }

  @Override
  long sum(byte[] in, int at, int count) {
    return kernels.sumFields(in, at, count - 1, Integer.SIZE);
  }

  @Override
  int insert(byte[] block, int at, int length, int count, int index, int offset) {
    int from = position(at, index);
    Bytes.move(block, from, at + length, from + Integer.BYTES);
    Bytes.putInt(block, from, offset);
    return length + Integer.BYTES;
  }

  @Override
  int delete(byte[] block, int at, int length, int count, int index) {
    int next = position(at, index + 1);
    Bytes.move(block, next, at + length, next - Integer.BYTES);
    return length - Integer.BYTES;
  }

  private static int position(int at, int index) {
    return at + (index - 1) * Integer.BYTES;
  }
}
