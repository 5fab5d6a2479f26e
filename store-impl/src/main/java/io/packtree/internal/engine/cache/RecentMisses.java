package io.packtree.internal.engine.cache;

import io.packtree.internal.engine.file.Extent;

/**
 * The pages that were read lately and not cached. A full cache takes a page only when it is asked
 * for again soon: each new page costs the garbage collector a copy, and most would never be hit.
 * Threads race here, which can only cost a page its place.
 */
final class RecentMisses {
  private static final int BUDGET_BYTES_A_SLOT = 256 << 10;

  private final int[] checksums;

  RecentMisses(long budgetBytes) {
    long slots = Math.max(16, Math.min(1 << 16, budgetBytes / BUDGET_BYTES_A_SLOT));
    checksums = new int[Integer.highestOneBit((int) slots)];
  }

  /** Notes a miss, and returns whether the page had one just before. */
  boolean isRepeat(Extent extent) {
    int slot = extent.checksum() & (checksums.length - 1);
    boolean seen = checksums[slot] == extent.checksum();
    checksums[slot] = extent.checksum();
    return seen;
  }
}
