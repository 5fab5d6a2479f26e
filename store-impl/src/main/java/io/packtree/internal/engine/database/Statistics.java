package io.packtree.internal.engine.database;

import io.packtree.internal.engine.btree.Counters;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.dictionary.Tally;
import io.packtree.internal.engine.filter.FilterEffect;
import io.packtree.internal.engine.live.Trees;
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
 * @param compressed the long values that were tried on a dictionary
 * @param dictionaries 0 until the database is first used
 * @param plainBytes long values in the trees that have yet to be tried on a dictionary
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
    int dictionaries,
    long dictionariesTrained,
    long mergeSteps,
    long plainBytes) {

  /** Needs the store's lock, and reads nothing. A database that is unused has no parts yet. */
  static Statistics of(Storage storage, @Nullable Maintenance parts) {
    Pager pager = storage.pager();
    Trees trees = parts == null ? null : parts.index.trees;
    Counters counters = trees == null ? new Counters() : trees.counters;
    return new Statistics(
        parts == null
            ? storage.durableTotals().entries()
            : parts.index.trees.size().entries() + parts.index.stages.entriesAtMost(),
        trees == null ? storage.durableTotals().runs() : trees.runs().size(),
        trees == null ? 0 : trees.size().bytes() - trees.main.tree.bytes(),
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
        parts == null ? 0 : parts.stalledNanos(),
        parts == null ? Tally.ZERO : parts.index.planner.trainer.total(),
        trees == null ? FilterEffect.NONE : trees.pages.filterEffect(),
        trees == null ? 0 : trees.dictionaries().pages().size(),
        counters.dictionariesTrained,
        counters.mergeSteps,
        trees == null ? 0 : trees.plainBytes());
  }
}
