package io.packtree.codecs.internal;

/**
 * The loops that have a vector twin, in their scalar form. {@link VectorKernels} overrides them,
 * with identical results. {@code at} is where the fields or gaps start, after any header.
 */
public class Kernels {
  public static final Kernels SCALAR = new Kernels();

  /** Turns packed gaps into keys. May write all of a bp128 block's 128 places. */
  void decodeGaps(byte[] in, int at, int count, int width, int first, int[] keys) {
    PackedGaps.decode(in, at, count, width, first, keys);
  }

  /** Does the same in any {@link LaneOrder}, and returns which. */
  int decodeGapsInLanes(byte[] in, int at, int count, int width, int first, int[] keys) {
    decodeGaps(in, at, count, width, first, keys);
    return LaneOrder.ASCENDING;
  }

  /** Returns the sum of each packed gap, of nonzero width, times the number of keys after it. */
  long weightedSum(byte[] in, int at, int count, int width) {
    return PackedGaps.weightedSum(in, at, count, width);
  }

  /** Writes {@code base} plus each field to {@code out}, from index 1 on. */
  void unpack(byte[] in, int at, int fields, int width, int base, int[] out) {
    BitFields.unpack(in, at, 0, fields, width, base, out);
  }

  long sumFields(byte[] in, int at, int fields, int width) {
    return BitFields.sum(in, at, 0, fields, width);
  }

  /** Turns {@link VarInts} into the keys that follow {@code keys[0]}. */
  void decodeVarInts(byte[] in, int at, int count, int[] keys) {
    VarInts.decode(in, at, 1, count, keys);
  }

  /** Finds a nonzero offset in {@link VarInts}, and answers as {@code Codec.search}. */
  int searchVarInts(byte[] in, int at, int count, int offset) {
    return VarInts.search(in, at, 1, count, Integer.toUnsignedLong(offset));
  }
}
