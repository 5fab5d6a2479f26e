package io.packtree.benchmarks.codec;

import io.packtree.testdata.ClusterData;
import java.util.SplittableRandom;

/** Seeded sets of ascending keys. */
public enum KeySet {
  /** The paper's data. */
  CLUSTERED("ClusterData"),
  /** The width is drawn anew for every block, so a decoder cannot count on the last one. */
  MIXED("gaps of 2 to 9 bits");

  /** How many keys are timed: few enough to stay in the processor's caches. */
  static final int TIMED = 1 << 18;

  /** The block size of bp128 and of both its peers. */
  static final int BLOCK = 128;

  private static final long SEED = 1;

  private final String label;

  KeySet(String label) {
    this.label = label;
  }

  String label() {
    return label;
  }

  int[] keys(int count) {
    return this == CLUSTERED ? ClusterData.keys(count, SEED) : mixed(count);
  }

  private static int[] mixed(int count) {
    SplittableRandom random = new SplittableRandom(SEED);
    int[] keys = new int[count];
    int width = random.nextInt(2, 10);
    for (int i = 1; i < count; i++) {
      width = i % BLOCK == 0 ? random.nextInt(2, 10) : width;
      keys[i] = Math.addExact(keys[i - 1], random.nextInt(1, 1 << width));
    }
    return keys;
  }
}
