package io.packtree.internal.engine.database;

import io.packtree.internal.engine.dictionary.Coding;
import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.jvm.SharedThreads;
import io.packtree.internal.engine.live.Stages;
import io.packtree.internal.engine.live.Step;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.live.Usage;
import io.packtree.internal.engine.merge.Flusher;
import io.packtree.internal.engine.merge.Merger;
import io.packtree.internal.engine.merge.Orders;
import io.packtree.internal.engine.policy.Activity;
import io.packtree.internal.engine.policy.Effort;
import io.packtree.internal.engine.policy.Figures;
import io.packtree.internal.engine.policy.Finish;
import io.packtree.internal.engine.policy.Policy;
import io.packtree.internal.engine.stage.Stage;
import io.packtree.internal.engine.training.Trainer;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a store's figures, asks the {@link Policy}, and plans the steps that follow from its
 * answers. Guarded by the store's lock.
 */
final class Planner {
  /** A restore that brings less between two ticks leaves time to compress. About 8 MiB a second. */
  private static final long RESTORE_EFFORT_A_TICK = 2 << 20;

  final Debt flushDebt = new Debt();
  final Debt mergeDebt = new Debt();
  final Trainer trainer;
  final Flusher flusher;
  private final Trees trees;
  private final Stages stages;
  private final Usage usage;
  private final Merger merger;
  private final Runnable onWork;

  private Activity activity = Activity.BUSY;
  private long writtenSinceTick;
  private long restoredSinceTick;

  // As of the last review.
  private Figures figures;
  private boolean fits;
  private boolean needsSweeps;
  private boolean edits;

  Planner(Trees trees, Stages stages, Usage usage, boolean compresses, Runnable onWork) {
    this.trees = trees;
    this.stages = stages;
    this.usage = usage;
    this.trainer = new Trainer(trees, compresses);
    this.flusher = new Flusher(trees, stages, trainer);
    this.merger = new Merger(trees, trainer);
    this.onWork = onWork;
    this.figures = gather();
    review();
  }

  /** Whether writes should edit the main tree, once nothing newer stands in front of it. */
  boolean edits() {
    return edits;
  }

  boolean fits() {
    return fits;
  }

  long stepEffort() {
    return Policy.stepEffort(
        trees.pager.budget().limitBytes(), trees.format.leaves().capacityBytes());
  }

  /** Puts, removals and restored entries so far. */
  long writes() {
    return usage.allWrites();
  }

  long reads() {
    return usage.allReads();
  }

  /** To be called a few times a second. A stage that is not being written gives its memory back. */
  void tick(Activity seen) {
    review();
    // A restore that pauses may only be waiting for the broker. Slower writes show that it is over.
    boolean hasSlowed = writtenSinceTick > 0 && restoredSinceTick < RESTORE_EFFORT_A_TICK;
    activity =
        seen == Activity.BUSY && !hasSlowed && activity == Activity.RESTORING ? activity : seen;
    writtenSinceTick = 0;
    restoredSinceTick = 0;
    if (seen == Activity.BUSY) {
      stages.freezeIfOverItsShare();
    } else {
      stages.freezeAll();
    }
    review();
  }

  /** Catches up with the calls, the trees and the budget. */
  void review() {
    trees.pager.assertLocked();
    long stageBytes = stages.allowance();
    Usage.Period calls = usage.review(stageBytes);
    note(calls);
    fits = trees.pager.fitsWith(trees.liveBytes());
    needsSweeps =
        !trees.sweeps.horizon().isNone()
            || (usage.writesMostlyLongValues() && trainer.forValues() != null);
    edits = Policy.edits(fits, usage.isLoading(), needsSweeps);
    figures = gather();
    if (!trees.hasRuns() && trees.tombstonesPassed > 0) {
      flushTombstones();
    }
    flushDebt.charge(
        Policy.flushDuty(
            stages.load(), stages.unwrittenCount(), trees.pager.budget().stages().isBacklogged()),
        calls.writtenEffort(),
        stepEffort());
    mergeDebt.charge(Policy.mergeDuty(figures), calls.writtenEffort(), stepEffort());
    usage.reviewWithin(
        Math.min(flushDebt.effortUntilDue(stepEffort()), mergeDebt.effortUntilDue(stepEffort())));
    if (hasMergeWork()) {
      onWork.run();
    }
  }

  private void note(Usage.Period calls) {
    trees.readEffort += calls.readEffort();
    trees.tombstonesPassed += trees.pager.tombstonesPassed().sumThenReset();
    trainer.noteWritten(calls.writtenEffort());
    if (calls.editedBytes() > 0) {
      long unfinishedBytes = trainer.hasOldDictionaries() ? calls.editedBytes() : 0;
      trees.main.noteWritten(new Coding(Set.of(), calls.editedLongBytes(), unfinishedBytes), 0);
    }
    trees.noteWhetherASweepIsNeeded();
    writtenSinceTick += calls.writtenEffort();
    restoredSinceTick += calls.restoredEffort();
    if (restoredSinceTick >= RESTORE_EFFORT_A_TICK) {
      activity = Activity.RESTORING;
    } else if (calls.writtenEffort() > 0 && activity != Activity.RESTORING) {
      activity = Activity.BUSY;
    }
  }

  private Figures gather() {
    double saving = trainer.forValues() == null ? 0 : 1 - trees.dictionaries().values().share();
    long garbageBytes = trees.garbageBytes();
    double liveShare = 1 - (double) garbageBytes / Math.max(1, trees.size().bytes());
    return new Figures(
        activity,
        trees.figures(),
        garbageBytes,
        (long) (saving * Math.max(0, liveShare) * trees.plainBytes()),
        (long) (saving * trees.main.plainBytes()),
        trees.main.coding().unfinishedBytes(),
        trees.tombstonesPassed,
        trees.sweeps.backlog() + (trees.dictionaries().lastIdToGiveUp() > 0 ? 1 : 0),
        edits,
        Math.min(stages.allowance(), Effort.of(Stage.MAX_ENTRIES, 0)));
  }

  /** Without runs, the tombstones that scans pass are in the stage. */
  private void flushTombstones() {
    if (stages.isEmpty()) {
      trees.tombstonesPassed = 0;
    } else if (!stages.hasFrozen() && Policy.flushesForScans(figures, stages.entriesAtMost())) {
      stages.freezeAll();
    }
  }

  private Finish finish(boolean isForWriter) {
    boolean isBehind = flushDebt.isBehind() || mergeDebt.isBehind();
    return isForWriter
        ? Finish.PLAIN
        : Policy.finish(
            activity,
            isBehind,
            SharedThreads.WORKERS > 1,
            flusher.addsNewKeys(),
            usage.isScanned());
  }

  private Orders orders(Finish finish) {
    boolean isScanned = usage.isScanned();
    boolean isForEditing = fits && !needsSweeps;
    boolean isUnread = activity == Activity.BUSY && usage.isLoading();
    return new Orders(
        finish,
        activity == Activity.QUIET && finish == Finish.FULL,
        new Filters(
            isForEditing || (fits && !isScanned) ? Filters.WORTH_LITTLE : Filters.WORTH_MUCH,
            true,
            isScanned || finish == Finish.FULL || activity == Activity.IDLE),
        new Filters(
            isForEditing && isUnread ? Filters.WORTH_LITTLE : Filters.WORTH_MUCH, true, isScanned),
        stepEffort());
  }

  private boolean hasMergeWork() {
    Finish finish = finish(false);
    return merger.hasWorkLeft()
        || Policy.merge(figures, finish) != null
        || trainer.due(finish, activity) != null;
  }

  /** The next step of writing frozen slices as runs, or null. Only one may be under way. */
  @Nullable Step nextFlushStep(boolean isForWriter) {
    return stages.unwrittenCount() == 0 ? null : flusher.nextStep(orders(finish(isForWriter)));
  }

  /** The next step of training or merging, or null. Only one may be under way. */
  @Nullable Step nextMergeStep(boolean isForWriter) {
    Finish finish = finish(isForWriter);

    Supplier<Step> training = trainer.due(finish, activity);
    return training != null
        ? training.get()
        : merger.nextStep(Policy.merge(figures, finish), orders(finish));
  }

  /** Must follow each step. */
  void stepDone() {
    if (flusher.isIdle()) {
      trainer.dropUnused();
    }
    review();
  }

  /** Whether the store is quiet, and has nothing left to flush or merge. */
  boolean isAtRest() {
    return activity == Activity.QUIET && stages.isEmpty() && !hasMergeWork();
  }
}
