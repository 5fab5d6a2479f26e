package io.packtree.codecs.internal;

/**
 * Decides, by width, count, room to read ahead and {@link WarmUp}, between a vector loop and its
 * scalar twin.
 *
 * <p>The vector loops are in classes that {@code KernelGenerator} writes at build time, and nothing
 * else imports the Vector API. The loops read whole vectors, and so up to one past a block.
 */
abstract class VectorKernels extends Kernels {
  /** Up to this width, the sum of eight gaps fits a byte. */
  static final int WIDEST_IN_BYTES = 4;

  /** Up to this width, every field lies within two bytes. */
  static final int WIDEST_IN_SHORTS = 10;

  /** Up to this width, one vector of ints spans the starts of eight runs of four gaps. */
  private static final int WIDEST_IN_LANES = 9;

  /** Up to this width, four gaps fit a short. */
  static final int WIDEST_WEIGHTED_IN_LANES = 4;

  /** Up to this width, scalar code sums a block faster than a loop over rows, by counting bits. */
  private static final int WIDEST_COUNTED = 2;

  /** Up to this width, a gap times the number of keys after it fits 16 bits. */
  private static final int WIDEST_WEIGHTED_IN_SHORTS = 9;

  /** Up to this width, the weighted sum of a block fits 32 bits. */
  private static final int WIDEST_WEIGHTED_IN_INTS = 19;

  /** Up to this width, the sum of a block's fields fits 32 bits. */
  private static final int WIDEST_SUMMED_IN_INTS = 24;

  /** With fewer keys, setting up the vectors costs more than they save. */
  private static final int FEWEST_KEYS = 32;

  private final int lanes;
  private final int widestInInts;
  private final WarmUps warm = new WarmUps(this);

  VectorKernels(int lanes) {
    this.lanes = lanes;
    this.widestInInts = LaneTables.widestInInts(lanes);
  }

  final int vectorBits() {
    return lanes * Integer.SIZE;
  }

  @Override
  final void decodeGaps(byte[] in, int at, int count, int width, int first, int[] keys) {
    if (!suits(in, at, count - 1, width) || !decoderFor(width).isDone()) {
      super.decodeGaps(in, at, count, width, first, keys);
    } else if (width == 0) {
      decodeRun(count, first, keys);
    } else if (width <= WIDEST_IN_BYTES) {
      decodeInBytes(in, at, count, width, first, keys);
    } else if (width <= WIDEST_IN_SHORTS) {
      decodeInShorts(in, at, count, width, first, keys);
    } else {
      decodeInInts(in, at, count, width, first, keys);
    }
  }

  private WarmUp decoderFor(int width) {
    if (width <= WIDEST_IN_BYTES) {
      return width == 0 ? warm.decodeRun : warm.decodeInBytes;
    }
    return width <= WIDEST_IN_SHORTS ? warm.decodeInShorts : warm.decodeInInts;
  }

  @Override
  final int decodeGapsInLanes(byte[] in, int at, int count, int width, int first, int[] keys) {
    return width > 0 && width <= WIDEST_IN_LANES && suitsLanes(in, at, count, width)
        ? decodeInLanes(in, at, width, first, keys)
        : super.decodeGapsInLanes(in, at, count, width, first, keys);
  }

  @Override
  final long weightedSum(byte[] in, int at, int count, int width) {
    if (width <= WIDEST_WEIGHTED_IN_LANES && suitsLanes(in, at, count, width)) {
      return warm.weightedSumInLanes.isDone()
          ? weightedSumInLanes(in, at, count, width)
          : super.weightedSum(in, at, count, width);
    }
    boolean inShorts = width <= WIDEST_WEIGHTED_IN_SHORTS;
    if (width <= WIDEST_COUNTED
        || width > WIDEST_WEIGHTED_IN_INTS
        || !suits(in, at, count - 1, width)
        || !(inShorts ? warm.weightedSumInShorts : warm.weightedSumInInts).isDone()) {
      return super.weightedSum(in, at, count, width);
    }
    return Integer.toUnsignedLong(
        inShorts
            ? weightedSumInShorts(in, at, count, width)
            : weightedSumInInts(in, at, count, width));
  }

  @Override
  final void unpack(byte[] in, int at, int fields, int width, int base, int[] out) {
    int whole = fields & -lanes;
    if (width == Integer.SIZE && warm.unpackPlain.isDone()) {
      unpackPlain(in, at, whole, base, out);
    } else if (suits(in, at, fields, width) && warm.unpackInInts.isDone()) {
      unpackInInts(in, at, whole, width, base, out);
    } else {
      whole = 0;
    }
    BitFields.unpack(in, at, whole, fields, width, base, out);
  }

  @Override
  final long sumFields(byte[] in, int at, int fields, int width) {
    int whole = fields & -lanes;
    long sum;
    if (width == Integer.SIZE && warm.sumPlain.isDone()) {
      sum = sumPlain(in, at, whole);
    } else if (width <= WIDEST_SUMMED_IN_INTS
        && suits(in, at, fields, width)
        && warm.sumInInts.isDone()) {
      sum = Integer.toUnsignedLong(sumInInts(in, at, whole, width));
    } else {
      return super.sumFields(in, at, fields, width);
    }
    return sum + BitFields.sum(in, at, whole, fields, width);
  }

  @Override
  final void decodeVarInts(byte[] in, int at, int count, int[] keys) {
    if (lanes == LaneTables.VARINT_WINDOW && count >= FEWEST_KEYS && warm.decodeMasked.isDone()) {
      decodeMasked(in, at, count, keys);
    } else {
      super.decodeVarInts(in, at, count, keys);
    }
  }

  @Override
  final int searchVarInts(byte[] in, int at, int count, int offset) {
    // Scalar code is the faster on one-byte gaps; the first eight stand for the rest.
    return count > FEWEST_KEYS
            && (Bytes.getLongPadded(in, at) & VarInts.CONTINUATIONS) != 0
            && warm.searchMasked.isDone()
        ? searchMasked(in, at, count, offset)
        : super.searchVarInts(in, at, count, offset);
  }

  private boolean suits(byte[] in, int at, int fields, int width) {
    return fields + 1 >= FEWEST_KEYS
        && width <= widestInInts
        && BitFields.byteLength(fields, width) + lanes * Integer.BYTES <= in.length - at;
  }

  /** The lane loops read, and take the time of, a full block whatever the count. */
  private boolean suitsLanes(byte[] in, int at, int count, int width) {
    return lanes == LaneOrder.LANES
        && count > Bp128Format.BLOCK_SIZE / 2
        && suits(in, at, Bp128Format.BLOCK_SIZE - 1, width);
  }

  abstract int decodeInLanes(byte[] in, int at, int width, int first, int[] keys);

  abstract int weightedSumInLanes(byte[] in, int at, int count, int width);

  abstract void decodeRun(int count, int first, int[] keys);

  abstract void decodeInBytes(byte[] in, int at, int count, int width, int first, int[] keys);

  abstract void decodeInShorts(byte[] in, int at, int count, int width, int first, int[] keys);

  abstract void decodeInInts(byte[] in, int at, int count, int width, int first, int[] keys);

  abstract int weightedSumInShorts(byte[] in, int at, int count, int width);

  abstract int weightedSumInInts(byte[] in, int at, int count, int width);

  abstract void unpackInInts(byte[] in, int at, int count, int width, int base, int[] out);

  abstract void unpackPlain(byte[] in, int at, int count, int base, int[] out);

  abstract int sumInInts(byte[] in, int at, int count, int width);

  abstract long sumPlain(byte[] in, int at, int count);

  abstract void decodeMasked(byte[] in, int at, int count, int[] keys);

  abstract int searchMasked(byte[] in, int at, int count, int offset);
}
