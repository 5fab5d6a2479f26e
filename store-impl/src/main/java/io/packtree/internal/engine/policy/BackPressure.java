package io.packtree.internal.engine.policy;

import io.packtree.internal.engine.btree.TreeSize;
import io.packtree.internal.engine.live.Stages;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.stage.Stage;

/**
 * Decides how much of the background's work a writer has to do itself. Its <em>duty</em> rises with
 * the backlog. Every method needs the store's lock.
 */
public final class BackPressure {
  // Obsolete bytes for each live one.
  private static final double GARBAGE_TO_SLOW_DOWN = 0.25;
  private static final double MOST_GARBAGE = 0.35;

  private static final int RUNS_TO_SLOW_DOWN = 44;
  private static final int MOST_RUNS = 60;

  // Requests to drop expired entries.
  private static final int SWEEPS_DUE_TO_SLOW_DOWN = 1;
  private static final int MOST_SWEEPS_DUE = 3;

  // In stages' worth of memory, the one that is filling included.
  private static final double LOAD_TO_COMPRESS = 1.35;
  private static final double LOAD_TO_SLOW_DOWN = 1.5;
  private static final double LOAD_TO_CRAWL = 1.75;
  private static final double MOST_LOAD = 1.9;
  private static final int SLICES_TO_CRAWL = 4;
  private static final int MOST_SLICES = 6;

  /** Makes each write pay with a step. An infinite duty also makes it wait for however long. */
  private static final double CRAWLING_DUTY = 1e9;

  private final Trees trees;
  private final Stages stages;
  private final MergePolicy policy;
  private double mergeDuty;

  public BackPressure(Trees trees, Stages stages, MergePolicy policy) {
    this.trees = trees;
    this.stages = stages;
    this.policy = policy;
    review();
  }

  /** Must follow each review of the policy. */
  public void review() {
    mergeDuty = Math.max(trees.hasRuns() ? dutyToMerge() : 0, dutyToSweep());
  }

  /** The bytes of merging that a writer owes for each byte that it writes. */
  public double mergeDuty() {
    return mergeDuty;
  }

  private double dutyToMerge() {
    double forGarbage =
        32 * ramp(Math.min(policy.garbage(), MOST_GARBAGE), GARBAGE_TO_SLOW_DOWN, MOST_GARBAGE);
    int runs = trees.runs().size();
    double forRuns =
        runs >= MOST_RUNS
            ? Double.POSITIVE_INFINITY
            : 32 * ramp(runs, RUNS_TO_SLOW_DOWN, MOST_RUNS);
    return Math.max(Math.max(forGarbage, forRuns), policy.wantsToEditAgain() ? dutyToCatchUp() : 0);
  }

  private double dutyToSweep() {
    long backlog = Math.min(trees.expiry.backlog(), MOST_SWEEPS_DUE);
    return 32 * ramp((double) backlog, SWEEPS_DUE_TO_SLOW_DOWN, MOST_SWEEPS_DUE);
  }

  /** To get back to editing, the last run has to go before the stage has made another. */
  private double dutyToCatchUp() {
    TreeSize size = trees.size();
    long stageBytes = trees.pager.budget().stages().allowance(0);
    return 3.0
        * Effort.of(size.entries(), size.bytes())
        / Math.min(stageBytes, Effort.of(Stage.MAX_ENTRIES, 0));
  }

  /** Compressing is most of a flush, and the one part of it that a second thread can share. */
  public boolean writerCompresses() {
    return stages.unwrittenCount() > 0 && stages.load() >= LOAD_TO_COMPRESS;
  }

  /** The bytes of flushing that a writer owes for each byte that it writes. */
  public double flushDuty() {
    if (stages.unwrittenCount() == 0) {
      return 0;
    }
    double load = stages.load();
    if (load >= MOST_LOAD
        || trees.pager.budget().stages().isBacklogged()
        || stages.unwrittenCount() >= MOST_SLICES) {
      return Double.POSITIVE_INFINITY;
    }

    return load >= LOAD_TO_CRAWL || stages.unwrittenCount() >= SLICES_TO_CRAWL
        ? CRAWLING_DUTY
        : 8 * ramp(load, LOAD_TO_SLOW_DOWN, LOAD_TO_CRAWL);
  }

  /** Rises from 0 to 1, gently at first. */
  private static double ramp(double value, double start, double end) {
    double share = Math.max(0, value - start) / (end - start);
    return share * share;
  }
}
