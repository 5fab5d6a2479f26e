package io.packtree.internal.engine.view;

import io.packtree.internal.engine.batch.BatchSource;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.EntrySource;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.entry.KeyRanges;
import io.packtree.internal.engine.stage.Slice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes that are still in memory. */
public record StageLayer(PendingRun pending, KeyRanges hidden) implements Layer {
  public Slice slice() {
    return pending.slice;
  }

  @Override
  public byte @Nullable [] get(PageSource pages, byte[] key, long hash, Decompressor decompressor) {
    return slice().get(key);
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
