package io.packtree.internal.engine.database;

import io.packtree.internal.engine.btree.Counters;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.dictionary.Tally;
import io.packtree.internal.engine.filter.FilterEffect;
import org.jspecify.annotations.Nullable;

/**
 * A database's figures at one moment. Totals count from when it was opened.
 *
 * @param entriesAtMost exact unless writes are waiting in the stage or in runs
 * @param runs trees waiting to be merged into the main one
 * @param runBytes their leaves; 0 until the database is first used
 * @param appendedEntries entries that were flushed or appended, and so not searched for; for tests
 * @param appendedByRestore those of them that came straight from a restore
 * @param durableCommitTimeMs when the commit that is on disk was made, or 0
 * @param stalledNanos how long writers were held back, because flushing or merging was behind
 * @param compressed the long values that have reached a tree
 * @param dictionaries 0 until the database is first used
 */
public record Statistics(
    long entriesAtMost,
    int runs,
    long runBytes,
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
    long oldestSnapshotAgeMs,
    long stalledNanos,
    Tally compressed,
    FilterEffect filters,
    int dictionaries) {

  /** Needs the store's lock, and reads nothing. A database that is unused has no engine yet. */
  static Statistics of(Storage storage, @Nullable Engine engine, long stalledNanos) {
    Pager pager = storage.pager();
    Counters counters = engine == null ? new Counters() : engine.counters;
    return new Statistics(
        engine == null ? storage.durableTotals().entries() : engine.index.entriesAtMost(),
        engine == null ? storage.durableTotals().runs() : engine.index.runs(),
        engine == null ? 0 : engine.index.runBytes(),
        storage.fileBytes(),
        storage.bytesWritten(),
        pager.cachedBytes(),
        pager.hits(),
        pager.misses(),
        counters.splits,
        counters.splitsByDelete,
        counters.appendedEntries,
        counters.appendedByRestore,
        storage.checkpoints(),
        storage.checkpointNanos(),
        storage.durableCommit().timeMs(),
        storage.readers().oldestAgeMs(),
        stalledNanos,
        engine == null ? Tally.ZERO : engine.index.compressed(),
        engine == null ? FilterEffect.NONE : engine.index.filterEffect(),
        engine == null ? 0 : engine.index.dictionaries().size());
  }
}
