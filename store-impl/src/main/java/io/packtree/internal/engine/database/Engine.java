package io.packtree.internal.engine.database;

import io.packtree.internal.engine.btree.Counters;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.view.Version;

/** The parts of a database that need its list of trees, which is read on first use. */
final class Engine {
  final HybridIndex index;
  final Commits commits;
  final FileShrinker shrinker;
  final Counters counters = new Counters();

  /** Needs the store's lock. */
  Engine(Storage storage, Options options, Runnable onWork) {
    Version stored = Version.ofCheckpoint(storage);
    index =
        new HybridIndex(
            storage.pager(), options.trees(), options.compresses(), counters, stored, onWork);
    commits = new Commits(storage, index, stored);
    shrinker = new FileShrinker(storage, index);
  }

  boolean isInDebt() {
    return index.flushDebt().isDue() || index.mergeDebt().isDue();
  }

  /** A quiet store has time for syncs, and shrinks only as its old pages are let go. */
  boolean needsEarlyCheckpoint() {
    return commits.needsEarlyCheckpoint()
        || (index.isAtRest() && !shrinker.isUnderWay() && commits.isRearrangedSinceCheckpoint());
  }

  void stepDone() {
    index.stepDone();
    commits.rearranged();
  }
}
