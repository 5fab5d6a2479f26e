package io.packtree.internal.aggregate;

import java.math.BigInteger;

/**
 * Adds doubles exactly, as one integer for each exponent, and rounds once. So the sum does not
 * depend on their order, which changes with a restore.
 */
final class DoubleSum {
  private static final int FRACTION_BITS = 52;
  private static final int NOT_FINITE = 0x7FF;
  private static final int LEAST_EXPONENT = Double.MIN_EXPONENT - FRACTION_BITS;

  private final long[] significands = new long[NOT_FINITE];

  /** How many times 2^64 each of those has lost by wrapping. */
  private final long[] wraps = new long[NOT_FINITE];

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
    long before = significands[exponent];
    long after = before + addend;
    significands[exponent] = after;
    if (((before ^ after) & (addend ^ after)) < 0) {
      wraps[exponent] += sign | 1;
    }
  }

  double value() {
    if (!Double.isFinite(notFinite)) {
      return notFinite;
    }
    BigInteger halfUnits = BigInteger.ZERO;
    for (int exponent = 0; exponent < NOT_FINITE; exponent++) {
      if ((significands[exponent] | wraps[exponent]) != 0) {
        BigInteger wrapped = BigInteger.valueOf(wraps[exponent]).shiftLeft(Long.SIZE);
        halfUnits =
            halfUnits.add(
                wrapped.add(BigInteger.valueOf(significands[exponent])).shiftLeft(exponent));
      }
    }
    return halfUnits.signum() * round(halfUnits.abs().shiftRight(1));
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
