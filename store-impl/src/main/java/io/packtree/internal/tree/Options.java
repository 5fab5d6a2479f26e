package io.packtree.internal.tree;

import io.packtree.internal.leaf.LeafFormat;
import io.packtree.internal.storage.MemoryBudget;
import java.util.OptionalLong;
import java.util.function.LongSupplier;

/**
 * How a database runs. None of it is stored, so all of it may change between runs.
 *
 * @param maxChildren a branch with this many is split
 * @param cacheBytes the limit that this database asks of the budget, if any
 * @param onWrite runs under the lock before each put and removal, so that what it records is always
 *     in step with the data
 */
public record Options(
    LeafFormat leaves,
    int maxChildren,
    MemoryBudget budget,
    OptionalLong cacheBytes,
    LongSupplier clockMs,
    Runnable onWrite) {
  public static final int DEFAULT_MAX_CHILDREN = 128;

  public Options {
    if (maxChildren < Branch.FEWEST_TO_SPLIT) {
      throw new IllegalArgumentException("No branch can be full at " + maxChildren + " children");
    }
  }
}
