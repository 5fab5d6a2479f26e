package io.packtree.internal.engine.merge;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.live.LiveTree;
import io.packtree.internal.engine.live.Step;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.Merge;
import io.packtree.internal.engine.training.Trainer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Carries out merges a step at a time. Merging into the main tree goes round the keys for ever, and
 * a run is gone once that has passed all of them. Guarded by the store's lock. Only one step may be
 * under way.
 */
public final class Merger {
  private final Trees trees;
  private final Trainer trainer;
  private byte[] nextKeyOfMain = {};
  private @Nullable RunMerge runMerge;
  private boolean hasJustPurged;

  public Merger(Trees trees, Trainer trainer) {
    this.trees = trees;
    this.trainer = trainer;
    if (trees.hasRuns() && !trees.runs().get(0).hidden().isEmpty()) {
      // What the oldest run has lost shows how far an earlier process had come.
      advanceMain(trees.runs().get(0).hidden().list().get(0).high());
    }
  }

  private void advanceMain(byte @Nullable [] key) {
    nextKeyOfMain = key == null ? new byte[0] : key;
  }

  /** Whether it has work that needs no new decision. */
  public boolean hasWorkLeft() {
    return trees.needsPurge() || isMergingRuns();
  }

  private boolean isMergingRuns() {
    return runMerge != null && runMerge.goesOn(trees);
  }

  /** Null if there is nothing to do. */
  public @Nullable Step nextStep(@Nullable Merge due, Orders orders) {
    // The main tree comes first, because a key that is merged into it must not be hidden there.
    // The runs take turns with merging, which frequent range deletions would otherwise starve.
    boolean hasMerge = due != null || isMergingRuns();
    hasJustPurged = trees.needsPurge() && (trees.main.needsPurge() || !hasJustPurged || !hasMerge);
    if (hasJustPurged) {
      return new Purge(trees);
    }
    if (!isMergingRuns()) {
      runMerge =
          due == null || due.from() == 0
              ? null
              : new RunMerge(trees.all.subList(due.from(), due.to()));
    }
    if (runMerge != null) {
      return new RunMergeStep(trees, runMerge, recoding(runMerge.sources, orders, false), orders);
    }
    return due == null ? null : intoMain(due.sweeps(), orders);
  }

  private Step intoMain(boolean sweeps, Orders orders) {
    Recoding recoding = recoding(trees.all, orders, sweeps);
    return sweeps
        ? new MainMergeStep(
            trees,
            trees.sweeps.nextKey(trees.main),
            true,
            recoding,
            orders,
            key -> trees.sweeps.advanceTo(key, trees.main))
        : new MainMergeStep(trees, nextKeyOfMain, false, recoding, orders, this::advanceMain);
  }

  private Recoding recoding(List<LiveTree> sources, Orders orders, boolean sweeps) {
    boolean hasUntriedValues = false;
    for (LiveTree source : sources) {
      hasUntriedValues |= source.plainBytes() > 0;
    }
    return new Recoding(trees, trainer, orders, hasUntriedValues, sweeps);
  }

  private record Purge(Trees trees) implements Step {
    @Override
    public void prepare(PageSource pinned) {}

    @Override
    public void install() {
      trees.purgeSome();
    }
  }
}
