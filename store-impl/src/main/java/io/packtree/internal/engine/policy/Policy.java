package io.packtree.internal.engine.policy;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides where writes go, what the background does, and when a writer has to wait for it. Every
 * method is a pure function. Costs are counted as {@link Effort}.
 */
public final class Policy {
  /** A get asks the filter of each run, which is one miss of the processor's cache. */
  public static final int GET_EFFORT_A_RUN = 16;

  /** A scan finds and reads a leaf of each run. */
  public static final int SCAN_EFFORT_A_RUN = 1024;

  /**
   * Wasted bytes for each live one at which merging begins. A merge that goes round the keys meets
   * twice this share, so it writes an entry about three times, and the file stays within 1.5 times
   * its data with the pages that checkpoints keep.
   */
  public static final double WASTE = 0.23;

  /** Merging begins here. Writers stop at twice as many, which bounds the memory of a scan. */
  static final int RUNS = 30;

  /** A backlog of this many times the point at which its work began slows writers. */
  static final double SOFT_LIMIT = 1.4;

  /** The same for the point at which they stop. It leaves room for the last writes below 2. */
  static final double HARD_LIMIT = 1.9;

  /** The duty at a hard limit: a writer takes nearly no time beside the work that it waits for. */
  public static final int HARD_DUTY = 128;

  /** A store at rest rewrites all of itself for the sake of no less than this part. */
  static final int LEAST_PART = 32;

  /** Growth by this factor calls for a new dictionary, so a store trains only a few times. */
  public static final int GROWTH = 4;

  /** While dictionaries do not help, the pause between tries doubles so many times. */
  private static final int MOST_DOUBLINGS = 8;

  /** A run, a merge and the checkpoint that they call for cost this much whatever their size. */
  static final long LEAST_EFFORT = 1 << 20;

  private Policy() {}

  /** A step is short enough to wait for, and has a bounded share of the memory. */
  public static long stepEffort(long budgetBytes, int leafBytes) {
    return Math.max(8L * leafBytes, Math.min(2 << 20, budgetBytes / LEAST_PART));
  }

  /**
   * Whether writes should edit the main tree rather than go to the stage. In memory that keeps one
   * version of each key, in one place. But sorting is faster for a load of new keys.
   *
   * @param needsSweeps whether the background has to follow the writes, to compress or expire them
   */
  public static boolean edits(boolean fits, boolean isLoading, boolean needsSweeps) {
    return fits && !isLoading && !needsSweeps;
  }

  /**
   * How the background writes; a writer's own steps are always plain. Compressing takes about as
   * long as the three merges of a plain value that it shortens. So it pays where entries are being
   * replaced, however busy the store is, and a load gets it only while it keeps up. Keys are
   * encoded where they are likely to stay.
   *
   * @param isBehind whether a backlog is above its soft limit
   * @param hasSpareProcessor whether one is left beside a restore and its flushes
   * @param addsNewKeys whether the latest puts seldom replaced an entry
   */
  public static Finish finish(
      Activity activity,
      boolean isBehind,
      boolean hasSpareProcessor,
      boolean addsNewKeys,
      boolean isScanned) {
    return switch (activity) {
      case RESTORING -> hasSpareProcessor && !isBehind ? Finish.VALUES : Finish.PLAIN;
      case BUSY ->
          !addsNewKeys
              ? Finish.VALUES
              : isBehind ? Finish.PLAIN : isScanned ? Finish.VALUES : Finish.FULL;
      case IDLE -> Finish.VALUES;
      case QUIET -> Finish.FULL;
    };
  }

  /**
   * A store trains when it has grown, and when enough has been written to a dictionary that may not
   * fit.
   *
   * @param pauseBytes the writes that pay for one try
   */
  public static boolean trains(Training last, long pauseBytes) {
    return last.size() > 0
        && (last.size() >= GROWTH * last.sizeAtLastTry()
            || (last.mayBeUnfit()
                && last.bytesWrittenSince()
                    >= pauseBytes << Math.min(last.tries(), MOST_DOUBLINGS)));
  }

  /** Null if nothing should be merged. */
  public static @Nullable Merge merge(Figures store, Finish finish) {
    // The larger backlog comes first, but a writer at the hard limit waits for runs to go.
    double ofRuns = (double) store.runs() / RUNS;
    if (ofRuns > Math.max(1, backlog(store, store.garbageBytes())) || ofRuns >= HARD_LIMIT) {
      return cheapestByRun(store);
    }
    Merge.Reason reason = reasonToMergeAll(store, finish);
    return reason == null ? paidForByReads(store) : intoMain(store, reason, sweeps(store, finish));
  }

  private static Merge.@Nullable Reason reasonToMergeAll(Figures store, Finish finish) {
    if (store.sweepsDue() > 0) {
      return Merge.Reason.REQUEST;
    }
    boolean compresses = finish != Finish.PLAIN && store.activity() != Activity.RESTORING;
    long wastedBytes = store.garbageBytes() + (compresses ? store.compressibleBytes() : 0);
    if (backlog(store, wastedBytes) > 1 && (store.runs() > 0 || sweeps(store, finish))) {
      return Merge.Reason.SPACE;
    }
    if (store.runs() == 0) {
      return store.activity() == Activity.QUIET && sweeps(store, finish) ? Merge.Reason.REST : null;
    }
    if (store.awaitsEditing()) {
      return Merge.Reason.EDITING;
    }

    return switch (store.activity()) {
      case RESTORING, BUSY -> null;
      case IDLE ->
          isWorthALap(store.bytes() - store.mainBytes(), store.mainBytes())
              ? Merge.Reason.REST
              : null;
      case QUIET -> Merge.Reason.REST;
    };
  }

  /** Whether the main tree itself has something to gain. */
  private static boolean sweeps(Figures store, Finish finish) {
    if (store.sweepsDue() > 0) {
      return true;
    }
    return finish != Finish.PLAIN
        && (isWorthALap(store.compressibleInMainBytes(), store.mainBytes())
            || (store.activity() == Activity.QUIET
                && isWorthALap(store.unfinishedBytes(), store.mainBytes())));
  }

  /** Whether so many bytes are reason for a store with time to spare to go through a tree. */
  public static boolean isWorthALap(long bytes, long treeBytes) {
    return bytes > 0 && bytes * LEAST_PART >= treeBytes;
  }

  /** Waste as a multiple of what is worth a merge. A restore may waste as much as it keeps. */
  private static double backlog(Figures store, long wastedBytes) {
    double allowed = store.activity() == Activity.RESTORING ? 1 : WASTE;
    return wastedBytes / (allowed * Math.max(1, store.bytes() - wastedBytes));
  }

  private static Merge intoMain(Figures store, Merge.Reason reason, boolean sweeps) {
    return new Merge(reason, 0, store.trees().size(), sweeps);
  }

  /**
   * The most trees, from some tree to the newest, on which reads have spent what it takes to merge
   * them. So merging never costs more than the reads have, and both at most twice the best.
   */
  private static @Nullable Merge paidForByReads(Figures store) {
    List<Figures.Tree> trees = store.trees();
    int paidFrom = -1;
    long cost = trees.get(store.runs()).effort();
    long spent = 0;
    for (int from = store.runs() - 1; from >= 0; from--) {
      cost += trees.get(from).effort();
      spent += trees.get(from + 1).readEffort();
      spent += from == 0 ? Effort.of(store.tombstonesPassed(), 0) : 0;
      paidFrom = spent >= cost ? from : paidFrom;
    }
    return paidFrom < 0 ? null : new Merge(Merge.Reason.READS, paidFrom, trees.size(), false);
  }

  /** Whether scans have passed enough tombstones to pay for merging a stage that is not full. */
  public static boolean flushesForScans(Figures store, long stagedEntries) {
    return Effort.of(store.tombstonesPassed(), 0)
        >= store.effort() + Effort.of(stagedEntries, 0) + LEAST_EFFORT;
  }

  /**
   * The trees whose merge costs least for each run that it does away with. That joins runs of like
   * size, so an entry is written a logarithmic number of times.
   */
  private static Merge cheapestByRun(Figures store) {
    List<Figures.Tree> trees = store.trees();
    Merge best = intoMain(store, Merge.Reason.RUNS, false);
    double leastCost = (double) (store.bytes() - store.garbageBytes()) / store.runs();
    for (int from = 1; from < trees.size(); from++) {
      double bytes = (double) trees.get(from).bytes();
      for (int last = from + 1; last < trees.size(); last++) {
        bytes += (double) trees.get(last).bytes();
        if (bytes / (last - from) < leastCost) {
          leastCost = bytes / (last - from);
          best = new Merge(Merge.Reason.RUNS, from, last + 1, false);
        }
      }
    }
    return best;
  }

  /**
   * The effort of flushing that has to be done for each of a writer's, by anyone. It is twice what
   * would have the frozen stage gone at the hard limit.
   *
   * @param stages the memory of the store's stages, in full ones
   * @param slices those that wait to be flushed, each of which makes a run
   */
  public static double flushDuty(double stages, int slices, boolean poolIsFull) {
    if (slices == 0) {
      return 0;
    }
    // A checkpoint cuts a stage in two, so twice as many slices are no backlog.
    double backlog = Math.max(stages, slices / 2.0);
    if (backlog >= HARD_LIMIT || poolIsFull) {
      return HARD_DUTY;
    }
    return backlog >= SOFT_LIMIT ? 2 / (HARD_LIMIT - SOFT_LIMIT) : 0;
  }

  /** The same for merging. It is twice what would keep the backlog from growing. */
  public static double mergeDuty(Figures store) {
    if (store.runs() >= HARD_LIMIT * RUNS) {
      return HARD_DUTY;
    }
    double backlog =
        Math.max(
            Math.max(backlog(store, store.garbageBytes()), (double) store.runs() / RUNS),
            (double) store.sweepsDue());
    double duty = backlog >= SOFT_LIMIT ? 2 / WASTE : 0;
    // To get back to editing, the last run has to go before the stage has made another.
    return store.awaitsEditing() && store.runs() > 0
        ? Math.max(duty, 2.0 * store.effort() / store.stageEffort())
        : duty;
  }
}
