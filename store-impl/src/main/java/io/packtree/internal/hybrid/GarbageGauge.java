package io.packtree.internal.hybrid;

import java.util.SplittableRandom;
import java.util.function.IntPredicate;

/**
 * Estimates how much of a store its runs make obsolete, by looking up a sample of their entries. It
 * takes the same few samples for each doubling of the store, so its cost does not grow.
 */
final class GarbageGauge {
  /** A fold needs room for a second copy of the store, and a file is to stay within three. */
  private static final double TOLERATED_SHARE = 0.2;

  private static final double SHARE_PER_SAMPLE = 1.0 / 128;

  private final SplittableRandom random = new SplittableRandom(0);
  private double unsampledShare;
  private double garbageShare;

  /**
   * Takes note of new entries.
   *
   * @param share how much of the store they are, from 0 to 1
   * @param makesGarbage tells by its index whether one of them deletes or overwrites
   */
  void observe(int entries, double share, IntPredicate makesGarbage) {
    unsampledShare += share;
    int samples = Math.min(entries, (int) (unsampledShare / SHARE_PER_SAMPLE));
    for (int i = 0; i < samples; i++) {
      garbageShare += makesGarbage.test(random.nextInt(entries)) ? unsampledShare / samples : 0;
    }
    unsampledShare = samples > 0 ? 0 : unsampledShare;
  }

  /** Counts a share as garbage without looking. */
  void assume(double share) {
    garbageShare += share;
  }

  boolean isHigh() {
    return garbageShare >= TOLERATED_SHARE;
  }

  void reset() {
    unsampledShare = 0;
    garbageShare = 0;
  }
}
