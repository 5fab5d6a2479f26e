package io.packtree.codecs.internal;

/**
 * The loops of {@link NumberBlocks} in their scalar form. A generated subclass overrides them with
 * vector code, with identical results, and leaves them the numbers after its last whole vector.
 */
class NumberKernels {
  static final NumberKernels SCALAR = new NumberKernels();

  private static final String VECTOR_LOOPS = "io.packtree.codecs.internal.NumberLoops";

  static final NumberKernels ACTIVE =
      KernelChoice.vectorTwinOr(SCALAR, NumberKernels.class, VECTOR_LOOPS);

  int keepBetween(long[] numbers, long[] mask, int from, int to, long low, long high) {
    long span = high - low;
    long negativeCount = 0;
    for (int i = from; i < to; i++) {
      // The borrow of an unsigned subtraction, since a branch would often be mispredicted.
      long distance = numbers[i] - low;
      long outside = ((~span & distance) | (~(span ^ distance) & (span - distance))) >> 63;
      mask[i] &= ~outside;
      negativeCount += mask[i];
    }
    return (int) -negativeCount;
  }

  long sum(long[] numbers, long[] mask, int from, int to, int shift) {
    long sum = 0;
    for (int i = from; i < to; i++) {
      sum += (numbers[i] & mask[i]) >> shift;
    }
    return sum;
  }
}
