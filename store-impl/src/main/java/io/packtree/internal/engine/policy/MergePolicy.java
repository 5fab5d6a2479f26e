package io.packtree.internal.engine.policy;

import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.live.Stages;
import io.packtree.internal.engine.live.Trees;
import org.jspecify.annotations.Nullable;

/** Decides where writes go, and what is merged when. Every method needs the store's lock. */
public final class MergePolicy {
  /** Sorting beats editing leaves, even in memory, but only while nothing reads. */
  private static final int UNREAD_INSERTS_BEFORE_STAGING = 1024;

  private static final int MOST_ENTRIES_TO_DRAIN = 64;

  // Obsolete bytes for each live one. Less would take more writing, and more a larger file.
  private static final double GARBAGE_TO_MERGE = 0.23;

  // A scan reads a leaf of each run, and a lookup only asks each run's filter.
  private static final int RUNS_WHILE_SCANNED = 4;
  private static final int RUNS_OTHERWISE = 32;

  /** An idle store rewrites at most this many bytes of its main tree for each byte of runs. */
  private static final int IDLE_MERGE_RATIO = 32;

  /** Each get asks every run. The first ones after a restore are spared the merge beside them. */
  private static final int GETS_TO_MERGE_LARGE_RUNS = 1 << 14;

  /** The last leaf of a step may be nearly empty. */
  private static final int FEWEST_LEAVES_A_STEP = 8;

  private static final long LARGEST_STEP_BYTES = 2 << 20;

  /** Reads count as frequent if there is one for so many writes, among about the last so many. */
  private static final int WRITES_A_READ = 64;

  private static final int CALLS_REMEMBERED = 1 << 16;

  private final Trees trees;
  private final Stages stages;

  private long gets;
  private long scans;
  private long writes;
  private long compressibleWrites;
  private long allWrites;

  private int unreadInserts;
  private Activity activity = Activity.BUSY;
  private boolean fits;
  private boolean suitsEditing;

  /**
   * Some neighbouring trees to merge, by their places in {@link Trees#all}. The main tree alone
   * stands for a single step of merging all runs into it.
   */
  public record Choice(int from, int to) {}

  public MergePolicy(Trees trees, Stages stages) {
    this.trees = trees;
    this.stages = stages;
    review();
  }

  public void noteGet() {
    gets++;

    unreadInserts = 0;
  }

  public void noteScan() {
    scans++;
    unreadInserts = 0;
  }

  public void noteWrite(boolean wasInsert) {
    writes++;
    allWrites++;
    unreadInserts =
        Math.max(0, Math.min(UNREAD_INSERTS_BEFORE_STAGING, unreadInserts + (wasInsert ? 1 : -1)));
    if (activity != Activity.BUSY) {
      activity = Activity.BUSY;
    }
  }

  public long allWrites() {
    return allWrites;
  }

  /** Comes before a write whose value is going to be compressed. */
  public void noteCompressible() {
    compressibleWrites++;
  }

  public boolean isBusy() {
    return activity == Activity.BUSY;
  }

  public Activity activity() {
    return activity;
  }

  public void noteActivity(Activity now) {
    activity = now;
  }

  /** Catches up with the trees and the budget. To be called often, but not for each entry. */
  public void review() {
    if (writes > CALLS_REMEMBERED) {
      writes /= 2;
      compressibleWrites /= 2;
      gets = Math.min(gets / 2, CALLS_REMEMBERED);
      scans = Math.min(scans / 2, CALLS_REMEMBERED);
    }
    fits = trees.pager.fitsWith(trees.liveBytes());
    // The stage leaves compressing to another core, and spares it where keys are hot.
    // After each sweep for expired entries, a return to editing would take more merges than it
    // saves.
    suitsEditing = fits && 2 * compressibleWrites <= writes && trees.expiry.horizon().isNone();
  }

  /** Whether writes should edit the main tree, once nothing newer stands in front of it. */
  public boolean prefersEditing() {
    return suitsEditing && unreadInserts < UNREAD_INSERTS_BEFORE_STAGING;
  }

  /** Whether the filling stage is better copied to the main tree at once than made into a run. */
  public boolean prefersDraining() {
    return fits && stages.fillingIsWithin(MOST_ENTRIES_TO_DRAIN, stepBytes());
  }

  public Filters mainFilters() {
    return mainFilters(isScanned() || !isBusy());
  }

  /** For leaves that join the main tree without a merge, and may never be written again. */
  public Filters appendedFilters() {
    return mainFilters(true);
  }

  /** A SuRF takes as long to build as its leaf, so a busy store makes none that it does not use. */
  private Filters mainFilters(boolean forRanges) {
    return new Filters(
        fits && (suitsEditing || !isScanned()) ? Filters.IN_CACHED_TREE : Filters.IN_LARGE_TREE,
        true,
        forRanges);
  }

  public Filters runFilters() {
    return new Filters(fits ? Filters.IN_CACHED_RUN : Filters.IN_RUN, true, isScanned());
  }

  public long stepBytes() {
    long share = trees.pager.budget().limitBytes() / 32;
    long least = (long) FEWEST_LEAVES_A_STEP * trees.format.leaves().capacityBytes();
    return Math.max(least, Math.min(LARGEST_STEP_BYTES, share));
  }

  /** Null if nothing should be merged. */
  public @Nullable Choice choose() {
    if (!trees.hasRuns()) {
      return null;
    }
    if (wantsOneTree()) {
      return new Choice(0, trees.all.size());
    }
    if (trees.runs().size() > runLimit()) {
      return cheapestMerge();
    }
    return garbage() > GARBAGE_TO_MERGE ? new Choice(0, 1) : null;
  }

  private boolean wantsOneTree() {
    long mainBytes = trees.main.tree.bytes();
    long runBytes = trees.size().bytes() - mainBytes;
    return switch (activity) {
      case BUSY ->
          suitsEditing
              ? isRead()
              : gets > GETS_TO_MERGE_LARGE_RUNS
                  && runBytes > mainBytes
                  && trees.runs().size() > RUNS_WHILE_SCANNED;
      case IDLE -> fits || runBytes * IDLE_MERGE_RATIO >= mainBytes;
      case QUIET -> true;
    };
  }

  private boolean isRead() {
    return (gets + scans) * WRITES_A_READ > writes;
  }

  private int runLimit() {
    return isScanned() ? RUNS_WHILE_SCANNED : RUNS_OTHERWISE;
  }

  private boolean isScanned() {
    return scans * WRITES_A_READ > writes;
  }

  double garbage() {
    return (double) trees.garbageBytes() / Math.max(1, trees.liveBytes());
  }

  /**
   * The trees whose merge writes least for each run that it does away with. That joins runs of like
   * size, so an entry is written a logarithmic number of times.
   */
  private Choice cheapestMerge() {
    Choice best = new Choice(0, trees.all.size());
    double leastCost = (double) trees.liveBytes() / trees.runs().size();
    for (int from = 1; from < trees.all.size(); from++) {
      long bytes = trees.all.get(from).tree.bytes();
      for (int last = from + 1; last < trees.all.size(); last++) {
        bytes += trees.all.get(last).tree.bytes();
        if ((double) bytes / (last - from) < leastCost) {
          leastCost = (double) bytes / (last - from);
          best = new Choice(from, last + 1);
        }
      }
    }
    return best;
  }

  /** Whether reads wait for the runs to go, so that writes can edit the main tree again. */
  boolean wantsToEditAgain() {
    return prefersEditing() && isRead();
  }
}
