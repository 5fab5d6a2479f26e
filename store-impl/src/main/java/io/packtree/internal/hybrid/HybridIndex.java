package io.packtree.internal.hybrid;

import static io.packtree.internal.leaf.Entries.TOMBSTONE;

import io.packtree.internal.btree.Counters;
import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.btree.PageSource;
import io.packtree.internal.btree.Tree;
import io.packtree.internal.btree.TreeFormat;
import io.packtree.internal.cache.MemoryBudget;
import io.packtree.internal.cache.Pager;
import io.packtree.internal.checkpoint.Root;
import io.packtree.internal.file.MalformedException;
import io.packtree.internal.leaf.Entries;
import io.packtree.internal.leaf.Leaf;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The main tree, and what stands in front of it while data pours in unread.
 *
 * <p>A B+tree pays for a whole leaf to take one random key. So a restore, or a streak of inserts
 * with no read between them, gathers in a {@link Stage}. That is sorted and appended to a new small
 * tree, a run. Runs are folded into the main tree when they hide a share of it or grow too many.
 * Reads empty the stage, look through the runs, and do a little folding, so a store that is read
 * soon is one tree again. Every method needs the store's lock.
 */
public final class HybridIndex {
  private static final int BLIND_WRITES_BEFORE_STAGING = 32;
  private static final int MAX_RUNS = 64;
  private static final int SMALLEST_RUN = 64;

  /** A run slows down the reads that are about to come, so it has to save more. */
  private static final int SMALLEST_RUN_BEFORE_READS = 4096;

  /** Folding goes in slices, after each of which the trees are whole and others get a turn. */
  private static final int SLICE_ENTRIES = 64 << 10;

  private static final int SLICE_BYTES = 4 << 20;

  /** Readers fold a slice once they have looked into this many runs. */
  private static final int READ_DEBT_LIMIT = 2048;

  /** Short entries are compressed, so only the bytes beyond these tell what an entry takes. */
  private static final int COMPRESSIBLE_ENTRY_BYTES = 64;

  private final Pager pager;
  private final PageSource pages;
  private final TreeFormat format;
  private final MemoryBudget budget;
  private final Counters counters;
  private final BooleanSupplier pause;
  private final Stage stage;
  private final GarbageGauge garbage = new GarbageGauge();
  private final Tree main;

  /** The main tree, then the runs from oldest to newest. */
  private final List<Tree> trees = new ArrayList<>();

  private int blindWrites;
  private int readDebt;
  private boolean stageHoldsPuts;

  /**
   * Takes over the trees of a commit.
   *
   * @param pause lets other threads in, and tells whether to go on
   */
  public HybridIndex(
      Pager pager,
      TreeFormat format,
      MemoryBudget budget,
      Counters counters,
      List<Root> roots,
      BooleanSupplier pause) {
    this.pager = pager;
    this.pages = new PageSource(pager);
    this.format = format;
    this.budget = budget;
    this.counters = counters;
    this.pause = pause;
    this.stage = new Stage(budget);
    roots.forEach(this::addTree);
    this.main = trees.isEmpty() ? addEmptyTree() : trees.get(0);
  }

  private Tree addTree(Root root) {
    trees.add(new Tree(pages, format, counters, root, !trees.isEmpty()));
    return newest();
  }

  private Tree addEmptyTree() {
    return addTree(new Root(pager.create(Leaf.empty()), 0));
  }

  private Tree newest() {
    return trees.get(trees.size() - 1);
  }

  public List<Tree> trees() {
    return trees;
  }

  public boolean hasRuns() {
    return trees.size() > 1;
  }

  /** Leaves out the stage. */
  public List<Root> roots() {
    return hasRuns() ? trees.stream().map(Tree::root).toList() : List.of(main.root());
  }

  /** Counts a key once for each place that has it. */
  public long entriesAtMost() {
    return main.entries() + entriesAfter(0) + stage.size();
  }

  private long entriesAfter(int index) {
    long entries = 0;
    for (int i = index + 1; i < trees.size(); i++) {
      entries += trees.get(i).entries();
    }
    return entries;
  }

  /** Must come before each read. */
  public void prepareRead() {
    blindWrites = 0;
    drainStage(SMALLEST_RUN_BEFORE_READS);
    // Pages that can no longer be written could never be evicted.
    if (hasRuns() && !pager.hasFailed()) {
      readDebt += trees.size() - 1;
      if (readDebt >= READ_DEBT_LIMIT) {
        readDebt = 0;
        // The more runs there are, the more each read gains from being rid of them.
        mergeSlice(0, READ_DEBT_LIMIT * Math.max(2, trees.size() / 4), new Entries());
      }
    }
  }

  public byte @Nullable [] get(byte[] key) {
    for (int i = trees.size() - 1; i > 0; i--) {
      byte[] value = trees.get(i).get(key);
      if (value != null) {
        return value == TOMBSTONE ? null : value;
      }
    }
    return main.get(key);
  }

  public void put(byte[] key, byte[] value) {
    if (blindWrites >= BLIND_WRITES_BEFORE_STAGING || !stage.isEmpty()) {
      stage(key, value);
      stageHoldsPuts = !stage.isEmpty();
      return;
    }
    Tree tree = newest();
    long entriesBefore = tree.entries();
    long missesBefore = pager.misses();
    tree.put(key, value);
    boolean cheap = tree.entries() == entriesBefore && pager.misses() == missesBefore;
    blindWrites = cheap ? Math.max(0, blindWrites - 1) : blindWrites + 1;
    if (tree != main && tree.entries() > entriesBefore) {
      garbage.assume(shareOf(1, key.length + value.length));
      mergeIfDue();
    }
  }

  public void stage(byte[] key, byte[] value) {
    boolean drained = false;
    while (!stage.offer(key, value)) {
      drainStage(SMALLEST_RUN);
      drained = true;
    }
    // Only now: a fold lets readers in, who must find the write that the position already counts.
    if (drained) {
      mergeIfDue();
    }
  }

  /** Ends a batch of staged writes. */
  public void yieldMemoryIfNeeded() {
    if (stage.exceedsItsShare()) {
      flush();
      stage.release();
    }
  }

  /** Moves all that is staged into trees, and folds runs if that is due. */
  public void flush() {
    drainStage(SMALLEST_RUN);
    blindWrites = 0;
    mergeIfDue();
  }

  private void mergeIfDue() {
    if (hasRuns() && garbage.isHigh()) {
      mergeAll();
    } else if (trees.size() > MAX_RUNS) {
      merge(oldestSmallTree());
    }
  }

  /** Gives back the memory of a stage that is not being used. */
  public void releaseStage() {
    drainStage(SMALLEST_RUN);
    stage.release();
  }

  public void close() {
    stage.release();
  }

  private void drainStage(int smallestRun) {
    if (stage.isEmpty()) {
      return;
    }
    stage.sort();
    if (!hasRuns()) {
      garbage.reset();
    }
    boolean wantsRun = stage.size() >= smallestRun && !newest().endsBefore(stage.key(0));
    if (wantsRun || hasRuns()) {
      garbage.observe(
          stage.size(),
          shareOf(stage.size(), stage.averageEntryBytes()),
          this::stagedEntryMakesGarbage);
    }
    boolean dueAtOnce = !hasRuns() && (garbage.isHigh() || stage.size() >= main.entries());
    if (wantsRun && !dueAtOnce) {
      addEmptyTree();
    }
    long appendedBefore = counters.appendedEntries;
    stage.drain(newest()::merge);
    counters.appendedByRestore += stageHoldsPuts ? 0 : counters.appendedEntries - appendedBefore;
    stageHoldsPuts = false;
  }

  /** How much of the store some entries are: by number or by bytes, whichever is more. */
  private double shareOf(int entries, long bytesEach) {
    long bytes = entries * Math.max(0, bytesEach - COMPRESSIBLE_ENTRY_BYTES);
    return Math.max(
        (double) entries / entriesAtMost(), (double) bytes / (bytes + pager.footprintBytes()));
  }

  private boolean stagedEntryMakesGarbage(int index) {
    pager.evictToBudget();
    return stage.isTombstone(index) || get(stage.key(index)) != null;
  }

  /** Merging only runs of like size keeps the work logarithmic, however large the main tree is. */
  private int oldestSmallTree() {
    for (int i = 0; i < trees.size(); i++) {
      if (entriesAfter(i) >= 8 * trees.get(i).entries()) {
        return i;
      }
    }
    return 0;
  }

  /** Folds as many entries into the main tree as the runs have now. */
  public void mergeAll() {
    garbage.reset();
    merge(0);
  }

  private void merge(int index) {
    Tree target = trees.get(index);
    Entries slice = new Entries();
    for (long left = entriesAfter(index); left > 0 && index >= 0 && index < trees.size() - 1; ) {
      left -= mergeSlice(index, SLICE_ENTRIES, slice);
      // During the pause, others may add runs or fold ours away.
      index = pause.getAsBoolean() ? trees.indexOf(target) : -1;
    }
  }

  /** One step towards a single tree. */
  public void mergeSome() {
    mergeSlice(0, SLICE_ENTRIES / 4, new Entries());
  }

  /** Moves the lowest keys of the trees after {@code index} into that one. Returns how many. */
  private int mergeSlice(int index, int maxEntries, Entries slice) {
    long maxBytes = Math.min(SLICE_BYTES, budget.limitBytes() / 32);
    MergingCursor source =
        new MergingCursor(pages, roots().subList(index + 1, trees.size()), null, true);
    slice.clear();
    boolean more = source.next();
    while (more && slice.size() < maxEntries && slice.dataLength() <= maxBytes) {
      source.copyTo(slice);
      more = source.next();
    }
    KeyRange taken = new KeyRange(null, more ? source.key() : null);
    long entriesBefore = entriesAfter(index);
    deleteFromRunsAfter(index, taken);
    if (!more && trees.size() > index + 1) {
      throw pager.damaged(new MalformedException("a run's entry count is wrong"));
    }
    if (entriesBefore - entriesAfter(index) < slice.size()) {
      throw pager.damaged(new MalformedException("a run is out of order"));
    }
    trees.get(index).merge(slice);
    return Math.max(1, slice.size());
  }

  public void deleteRange(KeyRange range) {
    drainStage(SMALLEST_RUN);
    main.deleteRange(range);
    deleteFromRunsAfter(0, range);
    mergeIfDue();
  }

  /** A run that this leaves empty is dropped. */
  private void deleteFromRunsAfter(int index, KeyRange range) {
    for (int i = trees.size() - 1; i > index; i--) {
      trees.get(i).deleteRange(range);
      if (trees.get(i).entries() == 0) {
        pager.retire(trees.remove(i).root().page());
      }
    }
  }
}
