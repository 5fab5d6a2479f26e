package io.packtree.internal.engine.jvm;

/**
 * Fetches cache lines side by side, where a search would wait for each in turn. Java has no
 * instruction for that, so it reads a byte of each.
 */
public final class Prefetch {
  private static final int CACHE_LINE_BYTES = 64;

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the reads.
  private static int sink;

  private Prefetch() {}

  public static void range(byte[] bytes, int from, int to) {
    int sum = 0;
    for (int at = from; at < to; at += CACHE_LINE_BYTES) {
      sum += bytes[at];
    }
    keep(sum);
  }

  public static void all(long[] numbers) {
    int sum = 0;
    for (int i = 0; i < numbers.length; i += CACHE_LINE_BYTES / Long.BYTES) {
      sum += (int) numbers[i];
    }
    keep(sum);
  }

  public static void each(byte[] bytes, int[] places) {
    int sum = 0;
    for (int at : places) {
      sum += bytes[at];
    }
    keep(sum);
  }

  /** Takes the sum of the bytes that were read. */
  public static void keep(int sum) {
    if (sum == Integer.MIN_VALUE) {
      sink = sum;
    }
  }
}
