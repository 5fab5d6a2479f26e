package io.packtree.internal.database;

/**
 * A database's figures at one moment. Totals count from when it was opened.
 *
 * @param entriesAtMost exact unless writes are waiting in the stage or in runs
 * @param runs trees waiting to be folded into the main one
 * @param appendedEntries entries that took the append path
 * @param appendedByRestore those of them that came straight from a restore
 * @param durableCommitTimeMs when the commit that is on disk was made, or 0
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
    long appendedByRestore,
    long checkpoints,
    long checkpointNanos,
    long durableCommitTimeMs,
    long oldestSnapshotAgeMs) {}
