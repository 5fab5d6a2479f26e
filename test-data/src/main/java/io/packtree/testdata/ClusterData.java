package io.packtree.testdata;

import java.util.SplittableRandom;

/** Anh and Moffat's ClusterData, on which the upscaledb paper measures. */
public final class ClusterData {
  private final int[] keys;
  private final SplittableRandom random;

  private ClusterData(int n, long seed) {
    keys = new int[n];
    random = new SplittableRandom(seed);
  }

  /** {@code n} ascending keys from [0, 9n/8). */
  public static int[] keys(int n, long seed) {
    ClusterData data = new ClusterData(n, seed);
    data.cluster(0, n, 0, (int) (9L * n / 8));
    return data.keys;
  }

  /** Gives each half of the keys a random part of the range; one half may then be left uniform. */
  private void cluster(int from, int count, int low, int high) {
    int slack = high - low - count;
    if (slack == 0 || count <= 10) {
      spread(from, count, low, high);
      return;
    }
    int half = count / 2;
    int cut = low + half + (slack > 1 ? random.nextInt(slack - 1) : 0);
    int uniformHalf = random.nextInt(4);
    fill(uniformHalf == 0, from, half, low, cut);
    fill(uniformHalf == 1, from + half, count - half, cut, high);
  }

  private void fill(boolean uniform, int from, int count, int low, int high) {
    if (uniform) {
      spread(from, count, low, high);
    } else {
      cluster(from, count, low, high);
    }
  }

  private void spread(int from, int count, int low, int high) {
    for (int key = low; count > 0; key++) {
      if (random.nextInt(high - key) < count) {
        keys[from++] = key;
        count--;
      }
    }
  }
}
