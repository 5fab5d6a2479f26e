package io.packtree.internal.hybrid;

import io.packtree.internal.stage.Slice;
import org.jspecify.annotations.Nullable;

/**
 * A slice of a stage, and the run that it becomes. A commit that has the slice gets the run in its
 * place: the run's pages carry the stage's epoch, so the commit's pin keeps them.
 */
final class PendingRun {
  final Slice slice;
  volatile @Nullable Written written;

  /** The commit may be older than the dictionaries that the run needs. */
  record Written(TreeLayer run, Dictionaries dictionaries) {}

  PendingRun(Slice slice) {
    this.slice = slice;
  }
}
