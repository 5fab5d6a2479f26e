package io.packtree.internal.engine.database;

import io.packtree.internal.engine.btree.TreeFormat;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.leaf.LeafFormat;
import java.util.OptionalLong;
import java.util.function.LongSupplier;

/**
 * How a database runs. None of it is stored, so all of it may change between runs.
 *
 * @param maxChildren a branch with this many is split
 * @param compresses whether long values are compressed; those that are can always be read
 * @param cacheBytes the limit that this database asks of the budget, if any
 * @param onWrite runs under the lock before each put and removal, so that what it records is always
 *     in step with the data
 */
public record Options(
    LeafFormat leaves,
    int maxChildren,
    boolean compresses,
    MemoryBudget budget,
    OptionalLong cacheBytes,
    LongSupplier clockMs,
    Runnable onWrite) {
  public static final int DEFAULT_MAX_CHILDREN = 128;

  TreeFormat trees() {
    return new TreeFormat(leaves, maxChildren);
  }
}
