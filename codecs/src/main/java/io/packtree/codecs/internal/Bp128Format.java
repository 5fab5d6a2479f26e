package io.packtree.codecs.internal;

/** Bit-packed gaps. Edits shift the packed bits, unless the width changes. */
public final class Bp128Format extends BitPackedFormat {
  static final int BLOCK_SIZE = 128;

  private final Kernels kernels;

  public Bp128Format(Kernels kernels) {
    super(BLOCK_SIZE);
    this.kernels = kernels;
  }

  @Override
  public int encode(int[] keys, int count, byte[] out, int at) {
    int[] gaps = fields();
    return write(gaps, count, findGaps(keys, count, gaps), out, at);
  }

  @Override
  public void decode(byte[] in, int at, int count, int first, int[] keys) {
    kernels.decodeGaps(in, at + HEADER, count, in[at], first, keys);
  }

  @Override
  public int decodeInLanes(byte[] in, int at, int count, int first, int[] keys) {
    return kernels.decodeGapsInLanes(in, at + HEADER, count, in[at], first, keys);
  }

  @Override
  public int search(byte[] in, int at, int count, int offset) {
    int width = in[at];
    if (width == 0) {
      return isBelow(offset, count) ? offset : ~count;
    }
    return PackedGaps.search(in, at + HEADER, count, width, offset);
  }

  @Override
  public int select(byte[] in, int at, int count, int index) {
    return PackedGaps.select(in, at + HEADER, in[at], index);
  }

  @Override
  public long sum(byte[] in, int at, int count) {
    int width = in[at];
    long weighted = width == 0 ? 0 : kernels.weightedSum(in, at + HEADER, count, width);
    return PackedGaps.sumOfOffsets(count, weighted);
  }

  @Override
  public int append(byte[] block, int at, int length, int count, int lastOffset, int offset) {
    int width = block[at];
    int gap = offset - lastOffset - 1;
    if (BitFields.widthOf(gap) > width) {
      return super.insert(block, at, length, count, count, offset);
    }
    BitFields.insert(block, at + HEADER, count - 1, width, count - 1, gap);
    return length(count + 1, width);
  }

  @Override
  public int insert(byte[] block, int at, int length, int count, int index, int offset) {
    int previous = select(block, at, count, index - 1);
    if (index == count) {
      return append(block, at, length, count, previous, offset);
    }
    int width = block[at];
    int before = offset - previous - 1;
    int after = BitFields.get(block, at + HEADER, index - 1, width) - before - 1;
    BitFields.set(block, at + HEADER, index - 1, width, before);
    BitFields.insert(block, at + HEADER, count - 1, width, index, after);
    return narrowIfPossible(block, at, count + 1);
  }

  @Override
  public int delete(byte[] block, int at, int length, int count, int index) {
    int width = block[at];
    if (index < count - 1) {
      int merged = (int) BitFields.sum(block, at + HEADER, index - 1, index + 1, width) + 1;
      if (BitFields.widthOf(merged) > width) {
        return super.delete(block, at, length, count, index);
      }
      BitFields.set(block, at + HEADER, index, width, merged);
    }
    BitFields.remove(block, at + HEADER, count - 1, width, index - 1);
    return narrowIfPossible(block, at, count - 1);
  }
}
