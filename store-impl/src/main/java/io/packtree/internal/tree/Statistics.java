package io.packtree.internal.tree;

/**
 * A database's figures at one moment. Totals count from when it was opened.
 *
 * @param entriesAtMost exact unless writes are waiting in the stage or in runs
 * @param runs trees waiting to be folded into the main one
 * @param appendedEntries entries that took the append path
 */
public record Statistics(
    long entriesAtMost,
    int runs,
    long fileBytes,
    long bytesWritten,
    long cachedBytes,
    long cacheHits,
    long cacheMisses,
    long splits,
    long splitsByDelete,
    long appendedEntries,
    long checkpoints,
    long oldestSnapshotAgeMs) {}
