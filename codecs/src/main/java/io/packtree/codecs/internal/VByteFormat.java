package io.packtree.codecs.internal;

/** Gaps as {@link VarInts}. An edit rewrites the gaps beside the key and moves the later bytes. */
public final class VByteFormat extends BlockFormat {
  private final Kernels kernels;

  public VByteFormat(Kernels kernels) {
    super(LARGEST_BLOCK);
    this.kernels = kernels;
  }

  @Override
  public int maxBytes(int count) {
    return (count - 1) * VarInts.MAX_BYTES;
  }

  @Override
  public boolean isWellFormed(byte[] in, int at, int length, int count) {
    int end = at + length;
    int position = at;
    while (end - position >= Long.BYTES
        && (Bytes.getLongPadded(in, position) & VarInts.CONTINUATIONS) == 0) {
      position += Long.BYTES;
    }
    int gaps = position - at;
    int continued = 0;
    for (; position < end && continued < VarInts.MAX_BYTES; position++) {
      int continues = in[position] >> 7;
      continued = (continued + 1) & continues;
      gaps += 1 + continues;
    }
    return continued == 0 && gaps == count - 1;
  }

  @Override
  public int encode(int[] keys, int count, byte[] out, int at) {
    int position = at;
    for (int i = 1; i < count; i++) {
      position = VarInts.write(out, position, keys[i] - keys[i - 1] - 1);
    }
    return position - at;
  }

  @Override
  public void decode(byte[] in, int at, int count, int first, int[] keys) {
    keys[0] = first;
    kernels.decodeVarInts(in, at, count, keys);
  }

  @Override
  public int search(byte[] in, int at, int count, int offset) {
    return kernels.searchVarInts(in, at, count, offset);
  }

  @Override
  public int select(byte[] in, int at, int count, int index) {
    return VarInts.value(VarInts.skip(in, at, index));
  }

  @Override
  public int append(byte[] block, int at, int length, int count, int lastOffset, int offset) {
    return VarInts.write(block, at + length, offset - lastOffset - 1) - at;
  }

  @Override
  public int insert(byte[] block, int at, int length, int count, int index, int offset) {
    long previous = VarInts.skip(block, at, index - 1);
    if (index == count) {
      return append(block, at, length, count, VarInts.value(previous), offset);
    }
    int position = VarInts.position(previous);
    long split = VarInts.read(block, position);
    int before = offset - VarInts.value(previous) - 1;
    int after = VarInts.value(split) - before - 1;
    int rest = position + VarInts.lengthOf(before) + VarInts.lengthOf(after);
    Bytes.move(block, VarInts.position(split), at + length, rest);
    VarInts.write(block, VarInts.write(block, position, before), after);
    return length + rest - VarInts.position(split);
  }

  @Override
  public int delete(byte[] block, int at, int length, int count, int index) {
    int position = VarInts.position(VarInts.skip(block, at, index - 1));
    if (index == count - 1) {
      return position - at;
    }
    long both = VarInts.skip(block, position, 2);
    int rest = VarInts.write(block, position, VarInts.value(both) - 1);
    Bytes.move(block, VarInts.position(both), at + length, rest);
    return length + rest - VarInts.position(both);
  }
}
