package io.packtree.internal.engine.leaf;

import io.packtree.codecs.Codec;

/**
 * How leaves are written. Reading needs none of it, so it may differ from run to run.
 *
 * @param capacityBytes a leaf that is larger is split, unless it has a single entry
 */
public record LeafFormat(Codec codec, int capacityBytes) {
  public static final int MAX_CAPACITY_BYTES = 8 << 10;
  public static final int DEFAULT_CAPACITY_BYTES = 8 << 10;

  public LeafFormat {
    if (capacityBytes < 128 || capacityBytes > MAX_CAPACITY_BYTES) {
      throw new IllegalArgumentException("No leaf can have " + capacityBytes + " bytes");
    }
  }

  /** Leaves split between blocks, so a block of several entries stays within half a leaf. */
  int maxBlockBytes() {
    return capacityBytes / 2;
  }
}
