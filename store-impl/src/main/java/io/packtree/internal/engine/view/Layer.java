package io.packtree.internal.engine.view;

import io.packtree.internal.engine.batch.BatchSource;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.EntrySource;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.entry.KeyRanges;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The main tree, a run or a slice of a stage, at one moment. Newer layers override older ones. */
public sealed interface Layer permits TreeLayer, StageLayer {
  /** Keys whose entries here no longer count: they were deleted as a range, or merged away. */
  KeyRanges hidden();

  /** The value, which may be a tombstone, or null. It ignores {@link #hidden}. */
  byte @Nullable [] get(PageSource pages, byte[] key, long hash, Decompressor decompressor);

  /** Adds sources for a range, oldest first. It ignores {@link #hidden}. */
  void addSources(List<EntrySource> sources, PageSource pages, KeyRange range, boolean forward);

  /** The same, a batch at a time. */
  void addBatches(List<BatchSource> sources, PageSource pages, KeyRange range);
}
