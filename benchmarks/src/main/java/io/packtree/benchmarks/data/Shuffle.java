package io.packtree.benchmarks.data;

/** A fixed random order of the numbers below {@code size}, computed so that it takes no memory. */
public final class Shuffle {
  private static final int ROUNDS = 4;

  private final int size;
  private final int halfBits;

  public Shuffle(int size) {
    this.size = size;
    this.halfBits = (Integer.SIZE - Integer.numberOfLeadingZeros(size) + 1) / 2;
  }

  /** A well-mixed 64-bit hash. */
  public static long hash(long x) {
    x = (x + 1) * 0x9E3779B97F4A7C15L;
    x = (x ^ (x >>> 31)) * 0xD6E8FEB86659FD93L;
    return x ^ (x >>> 32);
  }

  /** A Feistel network permutes a power of four; results that are too large go through it again. */
  public int at(int position) {
    int mask = (1 << halfBits) - 1;
    do {
      int left = position >>> halfBits;
      int right = position & mask;
      for (int round = 0; round < ROUNDS; round++) {
        int mixed = left ^ ((int) hash((long) right * ROUNDS + round) & mask);
        left = right;
        right = mixed;
      }
      position = left << halfBits | right;
    } while (position >= size);
    return position;
  }
}
