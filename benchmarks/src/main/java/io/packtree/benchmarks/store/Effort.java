package io.packtree.benchmarks.store;

/**
 * How much work goes into a figure.
 *
 * @param sizeDivisor shrinks every dataset, and the memory with it
 * @param rowNs how long an operation that can be repeated is timed
 * @param updateNs the same for updates, which span a checkpoint
 */
public record Effort(int sizeDivisor, long rowNs, long updateNs) {
  public static final Effort FULL = new Effort(1, 2_000_000_000L, 11_000_000_000L);
  public static final Effort QUICK = new Effort(10, 200_000_000L, 400_000_000L);

  /** For the shapes that only have to show that nothing is tuned to one of them. */
  public Effort brief() {
    return new Effort(sizeDivisor, rowNs / 2, rowNs);
  }

  /** Enough for the compiler to have seen every path. */
  public Effort warmUp() {
    return new Effort(sizeDivisor * 8, rowNs / 6, rowNs / 4);
  }

  /** The longest wait for a store's background work. */
  public long backgroundNs() {
    return 10 * rowNs;
  }
}
