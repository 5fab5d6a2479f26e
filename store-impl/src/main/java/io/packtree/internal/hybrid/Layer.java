package io.packtree.internal.hybrid;

import io.packtree.internal.btree.BatchSource;
import io.packtree.internal.btree.EntrySource;
import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.btree.KeyRanges;
import io.packtree.internal.btree.PageSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The main tree, a run or a slice of a stage, at one moment. Newer layers override older ones. */
sealed interface Layer permits TreeLayer, StageLayer {
  /** Keys whose entries here no longer count: they were deleted as a range, or merged away. */
  KeyRanges hidden();

  /** The value, which may be a tombstone, or null. It ignores {@link #hidden}. */
  byte @Nullable [] get(PageSource pages, byte[] key, long hash);

  /** Adds sources for a range, oldest first. It ignores {@link #hidden}. */
  void addSources(List<EntrySource> sources, PageSource pages, KeyRange range, boolean forward);

  /** The same, a batch at a time. */
  void addBatches(List<BatchSource> sources, PageSource pages, KeyRange range);
}
