package io.packtree.codecs.internal;

/** Frame of reference: bit-packed offsets, at the width of the last. */
public final class ForFormat extends BitPackedFormat {
  private final Kernels kernels;

  public ForFormat(Kernels kernels) {
    super(LARGEST_BLOCK);
    this.kernels = kernels;
  }

  @Override
  public int encode(int[] keys, int count, byte[] out, int at) {
    int[] offsets = fields();
    int first = keys[0];
    int union = 0;
    for (int i = 1; i < count; i++) {
      offsets[i - 1] = keys[i] - first;
      union |= offsets[i - 1];
    }
    return write(offsets, count, BitFields.widthOf(union), out, at);
  }

  @Override
  public void decode(byte[] in, int at, int count, int first, int[] keys) {
    keys[0] = first;
    kernels.unpack(in, at + HEADER, count - 1, in[at], first, keys);
  }

  @Override
  public int search(byte[] in, int at, int count, int offset) {
    return BitFields.search(in, at + HEADER, count, in[at], offset);
  }

  @Override
  public int select(byte[] in, int at, int count, int index) {
    return BitFields.get(in, at + HEADER, index - 1, in[at]);
  }

  @Override
  public long sum(byte[] in, int at, int count) {
    return kernels.sumFields(in, at + HEADER, count - 1, in[at]);
  }

  @Override
  public int insert(byte[] block, int at, int length, int count, int index, int offset) {
    int width = block[at];
    if (BitFields.widthOf(offset) > width) {
      return super.insert(block, at, length, count, index, offset);
    }
    BitFields.insert(block, at + HEADER, count - 1, width, index - 1, offset);
    return length(count + 1, width);
  }

  @Override
  public int delete(byte[] block, int at, int length, int count, int index) {
    int width = block[at];
    BitFields.remove(block, at + HEADER, count - 1, width, index - 1);
    return index == count - 1 ? narrowIfPossible(block, at, count - 1) : length(count - 1, width);
  }
}
