package io.packtree.internal.engine.aggregate;

import java.math.BigInteger;

/**
 * Adds doubles exactly, as one integer for each exponent, and rounds once. So the sum does not
 * depend on their order, which changes with a restore.
 */
final class DoubleSum {
  private static final int FRACTION_BITS = 52;
  private static final int NOT_FINITE = 0x7FF;
  private static final int SPARE_EXPONENTS = 4;
  private static final int LEAST_EXPONENT = Double.MIN_EXPONENT - FRACTION_BITS;

  /** The exponents that the arrays cover begin here. A query may keep a sum for each key. */
  private int first;

  private long[] significands = {};

  /** How many times 2^64 each of those has lost by wrapping. */
  private long[] wraps = {};

  private double notFinite;

  void add(long bits) {
    int exponent = (int) (bits >>> FRACTION_BITS) & NOT_FINITE;
    if (exponent == NOT_FINITE) {
      notFinite += Double.longBitsToDouble(bits);
      return;
    }
    long fraction = bits & ((1L << FRACTION_BITS) - 1);
    long magnitude = exponent == 0 ? fraction << 1 : fraction | 1L << FRACTION_BITS;
    long sign = bits >> 63;
    long addend = (magnitude ^ sign) - sign;
    if (exponent < first || exponent - first >= significands.length) {
      if (addend == 0) {
        return;
      }
      cover(exponent);
    }
    int at = exponent - first;
    long before = significands[at];
    long after = before + addend;
    significands[at] = after;
    if (((before ^ after) & (addend ^ after)) < 0) {
      wraps[at] += sign | 1;
    }
  }

  private void cover(int exponent) {
    first = significands.length == 0 ? exponent : first;
    int from = Math.min(first, Math.max(0, exponent - SPARE_EXPONENTS));
    int to = Math.max(first + significands.length, exponent + SPARE_EXPONENTS);
    significands = widened(significands, first - from, to - from);
    wraps = widened(wraps, first - from, to - from);
    first = from;
  }

  private static long[] widened(long[] numbers, int shift, int length) {
    long[] wider = new long[length];
    System.arraycopy(numbers, 0, wider, shift, numbers.length);
    return wider;
  }

  double value() {
    if (!Double.isFinite(notFinite)) {
      return notFinite;
    }
    BigInteger sum = BigInteger.ZERO;
    for (int at = 0; at < significands.length; at++) {
      if ((significands[at] | wraps[at]) != 0) {
        BigInteger wrapped = BigInteger.valueOf(wraps[at]).shiftLeft(Long.SIZE);
        sum = sum.add(wrapped.add(BigInteger.valueOf(significands[at])).shiftLeft(at));
      }
    }
    // Exponent 1 counts in units of the least double.
    return sum.signum() * round(sum.abs().shiftLeft(first - 1));
  }

  /** The double nearest to so many times {@link Double#MIN_VALUE}. */
  private static double round(BigInteger units) {
    int dropped = Math.max(0, units.bitLength() - Long.SIZE);
    BigInteger top = units.shiftRight(dropped);
    // Dropped bits must still break a tie.
    boolean inexact = dropped > 0 && units.getLowestSetBit() < dropped;
    return Math.scalb((inexact ? top.setBit(0) : top).doubleValue(), dropped + LEAST_EXPONENT);
  }
}
