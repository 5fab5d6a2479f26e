package io.packtree.codecs.internal;

/**
 * The orders in which decoded keys may lie. In order {@code n}, each of eight lanes takes 2^n
 * consecutive keys and writes them eight places apart; then the lanes go on to the next keys.
 */
public final class LaneOrder {
  static final int LANES = 8;

  public static final int ASCENDING = 0;
  static final int FOURS = 2;
  static final int EIGHTS = 3;
  static final int SIXTEENS = 4;

  private LaneOrder() {}

  public static int position(int order, int index) {
    int row = index & ((1 << order) - 1);
    int lane = (index >>> order) & (LANES - 1);
    return (index & (-LANES << order)) + row * LANES + lane;
  }
}
