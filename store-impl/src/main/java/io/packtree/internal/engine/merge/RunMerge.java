package io.packtree.internal.engine.merge;

import io.packtree.internal.engine.live.LiveTree;
import io.packtree.internal.engine.live.Trees;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Neighbouring runs on their way to becoming one, which grows at its end just below them. */
final class RunMerge {
  final List<LiveTree> sources;
  @Nullable LiveTree target;

  /** Null once it is done. */
  byte @Nullable [] nextKey = {};

  RunMerge(List<LiveTree> sources) {
    this.sources = new ArrayList<>(sources);
  }

  /** Forgets the runs that have been dropped, and returns whether anything is left to do. */
  boolean goesOn(Trees trees) {
    sources.retainAll(trees.all);
    target = trees.all.contains(target) ? target : null;
    return nextKey != null && !sources.isEmpty();
  }
}
