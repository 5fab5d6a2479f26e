package io.packtree.internal.engine.view;

import io.packtree.internal.engine.dictionary.Dictionaries;
import io.packtree.internal.engine.stage.Slice;
import org.jspecify.annotations.Nullable;

/**
 * A slice of a stage, and the run that it becomes. A commit that has the slice gets the run in its
 * place: the run's pages carry the stage's epoch, so the commit's pin keeps them.
 */
public final class PendingRun {
  public final Slice slice;
  public volatile @Nullable Written written;

  /** The commit may be older than the dictionaries that the run needs. */
  public record Written(TreeLayer run, Dictionaries dictionaries) {}

  public PendingRun(Slice slice) {
    this.slice = slice;
  }
}
