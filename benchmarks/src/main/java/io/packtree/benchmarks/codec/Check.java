package io.packtree.benchmarks.codec;

/** Fails a benchmark that computes a wrong result. */
final class Check {
  private Check() {}

  static long equal(long actual, long expected) {
    if (actual != expected) {
      throw new IllegalStateException("Expected " + expected + " but got " + actual);
    }
    return actual;
  }

  /** Returns the sum of every {@code stride}-th key, which is each full block's last. */
  static long sumOfLasts(int[] keys, int stride) {
    long sum = 0;
    for (int i = stride - 1; i < keys.length; i += stride) {
      sum += keys[i];
    }
    return sum;
  }
}
