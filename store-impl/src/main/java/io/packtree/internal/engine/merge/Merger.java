package io.packtree.internal.engine.merge;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.live.LiveTree;
import io.packtree.internal.engine.live.Sweep;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.policy.MergePolicy;
import io.packtree.internal.engine.policy.Step;
import io.packtree.internal.engine.training.Compression;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Carries out what the {@link MergePolicy} asks for, a step at a time. Merging into the main tree
 * goes round the keys for ever, and a run is gone once that has passed all of them. Every method
 * needs the store's lock, and only one step may be under way.
 */
public final class Merger {
  private final Trees trees;
  private final MergePolicy policy;
  private final Compression compression;

  private byte[] nextKeyOfMain = {};

  /** Merging into the main tree goes on until this run is gone. */
  private @Nullable LiveTree awaited;

  /** If so, that merge gives way to writes. */
  private boolean beganWhileIdle;

  private @Nullable RunMerge runMerge;
  private boolean hasJustPurged;

  public Merger(Trees trees, MergePolicy policy, Compression compression) {
    this.trees = trees;
    this.policy = policy;
    this.compression = compression;
    if (trees.hasRuns() && !trees.runs().get(0).hidden().isEmpty()) {
      // What the oldest run has lost shows how far an earlier process had come.
      advanceMain(trees.runs().get(0).hidden().list().get(0).high());
    }
  }

  private void advanceMain(byte @Nullable [] key) {
    nextKeyOfMain = key == null ? new byte[0] : key;
  }

  public boolean hasWork() {
    return trees.needsPurge() || hasMerge();
  }

  private boolean hasMerge() {
    return isUnderWay() || policy.choose() != null || isDueToSweep();
  }

  private boolean isDueToSweep() {
    return trees.sweep != null
        || trees.expiry.backlog() > 0
        || compression.wantsSweep(policy.activity());
  }

  private boolean isUnderWay() {
    return (runMerge != null && runMerge.goesOn(trees))
        || (trees.all.contains(awaited) && !(beganWhileIdle && policy.isBusy()));
  }

  public @Nullable Step nextStep() {
    // The main tree comes first, because a key that is merged into it must not be hidden there.
    // The runs take turns with merging, which frequent range deletions would otherwise starve.
    hasJustPurged =
        trees.needsPurge() && (trees.main.needsPurge() || !hasJustPurged || !hasMerge());
    if (hasJustPurged) {
      return new Purge(trees);
    }
    if (!isUnderWay()) {
      MergePolicy.Choice choice = policy.choose();
      if (choice == null) {
        runMerge = null;
        return isDueToSweep() ? nextSweepStep() : null;
      }
      List<LiveTree> chosen = trees.all.subList(choice.from(), choice.to());
      beganWhileIdle = !policy.isBusy();
      runMerge = choice.from() > 0 ? new RunMerge(chosen) : null;
      awaited = choice.from() == 0 && chosen.size() > 1 ? chosen.get(chosen.size() - 1) : null;
    }
    if (runMerge != null) {
      return new RunMergeStep(trees, runMerge, policy.stepBytes(), policy.runFilters());
    }
    return isDueToSweep() || trees.dictionaries().keys().needsSweep()
        ? nextSweepStep()
        : new MainMergeStep(
            trees, nextKeyOfMain, policy.stepBytes(), policy.mainFilters(), this::advanceMain);
  }

  private Step nextSweepStep() {
    if (trees.sweep == null) {
      trees.sweep = new Sweep(trees.dictionaries().keys().id());
      compression.noteSweep();
      trees.expiry.noteSweep();
    }
    return new SweepStep(
        trees,
        trees.sweep,
        compression.recoding(trees.triedOn()),
        policy.stepBytes(),
        policy.mainFilters());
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
