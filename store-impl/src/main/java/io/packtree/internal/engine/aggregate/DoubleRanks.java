package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BlockNumbers;

/** Doubles as longs that have the order of {@link Double#compare}. */
public final class DoubleRanks implements BlockNumbers {
  private static final long INFINITY = Double.doubleToLongBits(Double.POSITIVE_INFINITY);
  private static final long NAN = Double.doubleToLongBits(Double.NaN);

  private final BlockNumbers bits;
  private final long[] ranks = new long[Batch.MAX_SIZE];
  private int count;
  private boolean isRanked;

  DoubleRanks(BlockNumbers bits) {
    this.bits = bits;
  }

  public static long of(double number) {
    return flipNegative(Double.doubleToLongBits(number));
  }

  public static double toDouble(long rank) {
    return Double.longBitsToDouble(flipNegative(rank));
  }

  /** Turns bits into a rank, and a rank into bits. */
  static long flipNegative(long bits) {
    return bits ^ (bits >> 63 >>> 1);
  }

  @Override
  public void read(Batch batch) {
    bits.read(batch);
    count = batch.size();
    isRanked = false;
  }

  /** From zero to infinity, a double's bits are its rank. */
  private boolean bitsAreRanks() {
    return bits.floor() >= 0 && bits.ceiling() <= INFINITY;
  }

  @Override
  public long floor() {
    return bitsAreRanks() ? bits.floor() : Long.MIN_VALUE;
  }

  @Override
  public long ceiling() {
    return bitsAreRanks() ? bits.ceiling() : Long.MAX_VALUE;
  }

  @Override
  public long[] all() {
    long[] stored = bits.all();
    if (bitsAreRanks()) {
      return stored;
    }
    if (!isRanked) {
      for (int i = 0; i < count; i++) {
        ranks[i] = (stored[i] & Long.MAX_VALUE) > INFINITY ? NAN : flipNegative(stored[i]);
      }
      isRanked = true;
    }
    return ranks;
  }
}
