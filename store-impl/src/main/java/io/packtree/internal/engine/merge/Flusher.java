package io.packtree.internal.engine.merge;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.live.Stages;
import io.packtree.internal.engine.live.Step;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.training.Trainer;
import io.packtree.internal.engine.view.PendingRun;
import io.packtree.internal.engine.view.Version;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes the frozen slices as runs, oldest first and a step at a time. Guarded by the store's lock.
 * Only one step may be under way.
 */
public final class Flusher {
  private final Trees trees;
  private final Stages stages;
  private final Trainer trainer;
  private @Nullable Flush current;
  private boolean addsNewKeys;

  public Flusher(Trees trees, Stages stages, Trainer trainer) {
    this.trees = trees;
    this.stages = stages;
    this.trainer = trainer;
  }

  public @Nullable Step nextStep(Orders orders) {
    PendingRun pending = stages.nextToWrite();
    if (pending == null) {
      return null;
    }
    Flush flush = current != null ? current : new Flush(pending, trees);
    current = flush;
    Version older = trees.versionOf(trees.all);
    Recoding recoding = new Recoding(trees, trainer, orders, true, false);
    return new Step() {
      @Override
      public void prepare(PageSource pinned) {
        flush.advance(older, pinned, recoding, orders);
      }

      @Override
      public void install() {
        recoding.report();
        addsNewKeys = flush.addsNewKeys();
        if (flush.isWritten()) {
          current = null;
          flush.install(stages.removeWritten());
        }
      }
    };
  }

  public boolean isIdle() {
    return current == null;
  }

  /** Whether the latest slice came from puts, which seldom replaced an entry. */
  public boolean addsNewKeys() {
    return addsNewKeys;
  }

  /** Pages that are written and in no tree yet. No step may be under way. */
  public List<Page> unfinishedPages() {
    return current == null ? List.of() : current.pages();
  }
}
