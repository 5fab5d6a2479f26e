package io.packtree.internal.btree;

import io.packtree.internal.leaf.LeafFormat;

/**
 * How a tree's pages are written. Reading needs none of it, so it may differ from run to run.
 *
 * @param maxChildren a branch with this many is split
 */
public record TreeFormat(LeafFormat leaves, int maxChildren) {
  public static final int DEFAULT_MAX_CHILDREN = 128;

  public TreeFormat {
    if (maxChildren < Branch.FEWEST_TO_SPLIT) {
      throw new IllegalArgumentException("No branch can be full at " + maxChildren + " children");
    }
  }
}
