package io.packtree.codecs.internal;

/** Each offset in four bytes. */
public final class PlainFormat extends BlockFormat {
  private final Kernels kernels;

  public PlainFormat(Kernels kernels) {
    super(LARGEST_BLOCK);
    this.kernels = kernels;
  }

  @Override
  public int maxBytes(int count) {
    return (count - 1) * Integer.BYTES;
  }

  @Override
  public boolean isWellFormed(byte[] in, int at, int length, int count) {
    return length == maxBytes(count);
  }

  @Override
  public int encode(int[] keys, int count, byte[] out, int at) {
    int first = keys[0];
    for (int i = 1; i < count; i++) {
      Bytes.putInt(out, position(at, i), keys[i] - first);
    }
    return maxBytes(count);
  }

  @Override
  public void decode(byte[] in, int at, int count, int first, int[] keys) {
    keys[0] = first;
    kernels.unpack(in, at, count - 1, Integer.SIZE, first, keys);
  }

  @Override
  public int search(byte[] in, int at, int count, int offset) {
    return BitFields.search(in, at, count, Integer.SIZE, offset);
  }

  @Override
  public int select(byte[] in, int at, int count, int index) {
    return Bytes.getInt(in, position(at, index));
  }

  @Override
  public long sum(byte[] in, int at, int count) {
    return kernels.sumFields(in, at, count - 1, Integer.SIZE);
  }

  @Override
  public int insert(byte[] block, int at, int length, int count, int index, int offset) {
    int from = position(at, index);
    Bytes.move(block, from, at + length, from + Integer.BYTES);
    Bytes.putInt(block, from, offset);
    return length + Integer.BYTES;
  }

  @Override
  public int delete(byte[] block, int at, int length, int count, int index) {
    int next = position(at, index + 1);
    Bytes.move(block, next, at + length, next - Integer.BYTES);
    return length - Integer.BYTES;
  }

  private static int position(int at, int index) {
    return at + (index - 1) * Integer.BYTES;
  }
}
