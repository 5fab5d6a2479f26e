package io.packtree.internal.hybrid;

import io.packtree.internal.btree.BatchSource;
import io.packtree.internal.btree.EntrySource;
import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.btree.KeyRanges;
import io.packtree.internal.btree.PageSource;
import io.packtree.internal.stage.Slice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes that are still in memory. */
record StageLayer(PendingRun pending, KeyRanges hidden) implements Layer {
  Slice slice() {
    return pending.slice;
  }

  @Override
  public byte @Nullable [] get(PageSource pages, byte[] key, long hash) {
    return slice().get(key, pages);
  }

  @Override
  public void addSources(
      List<EntrySource> sources, PageSource pages, KeyRange range, boolean forward) {
    slice().addSources(sources, range, forward);
  }

  @Override
  public void addBatches(List<BatchSource> sources, PageSource pages, KeyRange range) {
    slice().addBatches(sources, range);
  }
}
