package io.packtree.internal.engine.merge;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.dictionary.DictionaryUse;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.live.Stages;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.MergePolicy;
import io.packtree.internal.engine.policy.Step;
import io.packtree.internal.engine.training.Compression;
import io.packtree.internal.engine.training.Recoding;
import io.packtree.internal.engine.view.PendingRun;
import io.packtree.internal.engine.view.Version;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes the frozen slices as runs, oldest first and a step at a time. Every method needs the
 * store's lock, and only one step may be under way.
 */
public final class Flusher {
  private final Trees trees;
  private final Stages stages;
  private final MergePolicy policy;
  private final Compression compression;
  private @Nullable Flush current;

  public Flusher(Trees trees, Stages stages, MergePolicy policy, Compression compression) {
    this.trees = trees;
    this.stages = stages;
    this.policy = policy;
    this.compression = compression;
  }

  public @Nullable Step nextStep() {
    PendingRun pending = stages.nextToWrite();
    if (pending == null) {
      return null;
    }
    if (current == null) {
      current = new Flush(pending, trees, policy.runFilters(), policy.appendedFilters());
    }
    return new FlushStep(current);
  }

  public boolean isIdle() {
    return current == null;
  }

  /** Pages that are written and in no tree yet. No step may be under way. */
  public List<Page> unfinishedPages() {
    return current == null ? List.of() : current.pages();
  }

  private final class FlushStep implements Step {
    private final Flush flush;
    private final Version older = trees.versionOf(trees.all);
    private final Recoding recoding = compression.recoding(DictionaryUse.UNTRIED.triedOn());
    private final @Nullable KeyCodes codes = trees.keyCodes();
    private final long stepBytes = policy.stepBytes();

    FlushStep(Flush flush) {
      this.flush = flush;
    }

    @Override
    public void prepare(PageSource pinned) {
      flush.advance(older, pinned, codes, recoding, stepBytes);
    }

    @Override
    public boolean isLong() {
      return flush.beginsWithLongSort(stepBytes);
    }

    @Override
    public void install() {
      compression.noteFlushed(recoding);
      if (flush.isWritten()) {
        current = null;
        flush.install(stages.removeWritten());
      }
    }
  }
}
