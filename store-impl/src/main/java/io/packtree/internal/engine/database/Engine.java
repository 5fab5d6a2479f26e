package io.packtree.internal.engine.database;

import io.packtree.internal.engine.btree.Counters;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.view.Version;

/** The parts of a database that need its list of trees, which is read on first use. */
final class Engine {
  final HybridIndex index;
  final Commits commits;
  final Compactor compactor;
  final Counters counters = new Counters();

  /** Needs the store's lock. */
  Engine(Storage storage, Options options, Runnable onWork) {
    Version stored = Version.ofCheckpoint(storage);
    index =
        new HybridIndex(
            storage.pager(), options.trees(), options.compresses(), counters, stored, onWork);
    commits = new Commits(storage, index, stored);
    compactor = new Compactor(storage, index);
  }

  boolean isInDebt() {
    return index.flushDebt().isDue() || index.mergeDebt().isDue();
  }

  /** A quiet store has time for syncs, and shrinks only as its old pages are let go. */
  boolean needsEarlyCheckpoint() {
    return commits.needsEarlyCheckpoint()
        || (index.isAtRest() && !compactor.isUnderWay() && commits.isRearrangedSinceCheckpoint());
  }

  void stepDone() {
    index.stepDone();
    commits.rearranged();
  }
}
