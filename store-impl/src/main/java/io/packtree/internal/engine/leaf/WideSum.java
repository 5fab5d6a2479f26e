package io.packtree.internal.engine.leaf;

import java.math.BigInteger;

/** A signed sum in 128 bits, which no store has enough longs to overflow. */
public final class WideSum {
  private long high;
  private long low;

  public void add(long number) {
    add(number >> 63, number);
  }

  public void add(WideSum other) {
    add(other.high, other.low);
  }

  public void addProduct(long a, long b) {
    add(Math.multiplyHigh(a, b), a * b);
  }

  private void add(long otherHigh, long otherLow) {
    long sum = low + otherLow;
    long carry = ((low & otherLow) | ((low | otherLow) & ~sum)) >>> 63;
    high += otherHigh + carry;
    low = sum;
  }

  public BigInteger value() {
    // Read as signed, the low half is 2^64 short whenever its top bit is set.
    return BigInteger.valueOf(high + (low >>> 63))
        .shiftLeft(Long.SIZE)
        .add(BigInteger.valueOf(low));
  }
}
