package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.btree.Counters;
import io.packtree.internal.engine.btree.Tree;
import io.packtree.internal.engine.btree.TreeFormat;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.dictionary.Tally;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.BloomFilter;
import io.packtree.internal.engine.filter.FilterEffect;
import io.packtree.internal.engine.jvm.OutOfLine;
import io.packtree.internal.engine.live.Stages;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.merge.Flusher;
import io.packtree.internal.engine.merge.Merger;
import io.packtree.internal.engine.policy.Activity;
import io.packtree.internal.engine.policy.BackPressure;
import io.packtree.internal.engine.policy.Debt;
import io.packtree.internal.engine.policy.Effort;
import io.packtree.internal.engine.policy.MergePolicy;
import io.packtree.internal.engine.policy.Step;
import io.packtree.internal.engine.stage.Stage;
import io.packtree.internal.engine.training.Compression;
import io.packtree.internal.engine.view.Layer;
import io.packtree.internal.engine.view.Version;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A store's live contents: the main tree, the runs that have yet to be merged into it, and the
 * stage. A get looks in the stage, then in each run from newest to oldest, then in the main tree.
 *
 * <p>While the store fits into the cache, a write edits the main tree. Otherwise it goes to the
 * stage, and reads no page. The rest is done in {@linkplain Step steps}, which this class only
 * plans. Every method needs the store's lock.
 */
public final class HybridIndex {
  private static final int CALLS_BETWEEN_REVIEWS = 1024;

  /** While a stage is being drained, each put takes out more than it adds. */
  private static final int DRAINED_BY_A_PUT = 4;

  private static final int SMALL_STAGE_BYTES = 64 << 10;

  // Working out a write's debt takes longer than a short write does.
  private static final int WRITES_BETWEEN_CHARGES = 16;
  private static final int BYTES_BETWEEN_CHARGES = 512;

  private final Trees trees;
  private final Stages stages;
  private final MergePolicy policy;
  private final Compression compression;
  private final BackPressure pressure;
  private final Flusher flusher;
  private final Merger merger;
  private final Runnable onWork;
  private final Debt flushDebt = new Debt();
  private final Debt mergeDebt = new Debt();

  private final Runnable chargeWrites = this::chargeWrites;

  private int callsUntilReview;
  private int unchargedWrites;
  private long unchargedBytes;

  /**
   * Takes over the trees of a checkpoint.
   *
   * @param onWork is told when there may be a step to do
   */
  public HybridIndex(
      Pager pager,
      TreeFormat format,
      boolean compresses,
      Counters counters,
      Version stored,
      Runnable onWork) {
    this.trees = new Trees(pager, format, counters, stored);
    this.stages = new Stages(pager, onWork);
    this.policy = new MergePolicy(trees, stages);
    this.compression = new Compression(trees, stages, compresses);
    this.pressure = new BackPressure(trees, stages, policy);
    this.flusher = new Flusher(trees, stages, policy, compression);
    this.merger = new Merger(trees, policy, compression);
    this.onWork = onWork;
  }

  public byte @Nullable [] get(byte[] key) {
    return OutOfLine.<HybridIndex, byte[], byte @Nullable []>apply(HybridIndex::lookUp, this, key);
  }

  private byte @Nullable [] lookUp(byte[] key) {
    policy.noteGet();
    count(1);
    long hash = BloomFilter.hash(key);
    byte[] value = stages.isEmpty() ? null : stages.get(key, hash, trees.pages);
    if (value == null) {
      value = trees.get(key, hash);
    }
    return value == TOMBSTONE ? null : value;
  }

  /** A tombstone deletes. */
  public void put(byte[] key, byte[] value) {
    compression.noteWrite(value);
    if (compression.wouldCompress(value)) {
      policy.noteCompressible();
    }
    if (policy.prefersEditing()) {
      OutOfLine.apply(HybridIndex::editIfPossible, this, key, value);
    } else {
      stage(key, value, false);
    }
  }

  /** Otherwise the write goes to the stage. The result is only for {@link OutOfLine}. */
  private boolean editIfPossible(byte[] key, byte[] value) {
    if (!stages.isEmpty() || !trees.mainIsFree() || trees.main.hidden().contains(key)) {
      OutOfLine.run(() -> stageAndDrain(key, value));
      return false;
    }
    Tree main = trees.main.tree;
    long entriesBefore = main.entries();
    compression.edit(key, value);
    policy.noteWrite(main.entries() > entriesBefore);
    count(1 + value.length / 1024);
    return true;
  }

  private void stageAndDrain(byte[] key, byte[] value) {
    stage(key, value, false);
    if (stageLiesOnMain()) {
      stages.drainSome(DRAINED_BY_A_PUT, trees.pages, compression::edit);
    }
  }

  /** Whether the filling stage's writes can be copied to the main tree and keep their meaning. */
  private boolean stageLiesOnMain() {
    return trees.mainIsFree() && !stages.hasFrozen() && trees.main.hidden().isEmpty();
  }

  /** To be called where the stage might be frozen. A few writes are not worth a run. */
  public void drainIfSmall() {
    if (stageLiesOnMain() && policy.prefersDraining()) {
      stages.drainSome(Integer.MAX_VALUE, trees.pages, compression::edit);
    }
  }

  /** Like a put, for one of many that nobody is about to read. */
  public void restore(byte[] key, byte[] value) {
    compression.noteWrite(value);
    stage(key, value, true);
  }

  private void stage(byte[] key, byte[] value, boolean restored) {
    policy.noteWrite(
        (Entries.isLong(value.length) && pressure.writerCompresses())
            ? compression.stageCompressed(key, value, restored)
            : stages.put(key, value, Stage.NOT_COMPRESSED, restored));
    count(1 + value.length / 1024);
    unchargedWrites++;
    unchargedBytes += key.length + value.length;
    if (unchargedWrites == WRITES_BETWEEN_CHARGES || unchargedBytes > BYTES_BETWEEN_CHARGES) {
      OutOfLine.run(chargeWrites);
    }
  }

  private void chargeWrites() {
    charge(Effort.of(unchargedWrites, unchargedBytes));
    unchargedWrites = 0;
    unchargedBytes = 0;
  }

  private void charge(long writeBytes) {
    double flushDuty = pressure.flushDuty();
    if (flushDuty > 0) {
      flushDebt.add(flushDuty, writeBytes, policy.stepBytes());
    }
    if (pressure.mergeDuty() > 0) {
      mergeDebt.add(pressure.mergeDuty(), writeBytes, policy.stepBytes());
    }
  }

  /** Hides the keys at once. Their pages go in the background, unless they are few. */
  public void deleteRange(KeyRange range) {
    if (range.isEmpty()) {
      return;
    }
    drainIfSmall();
    stages.deleteRange(range);
    trees.deleteRange(range);
    for (int i = 0; i < 2 && trees.main.needsPurge(); i++) {
      trees.purge(trees.main);
    }
    policy.noteWrite(false);
    compression.noteWrite(TOMBSTONE);
    review();
    // It may have made a run, and takes a purge besides.
    for (int i = 0; i < 3; i++) {
      charge(0);
    }
  }

  /** Has a sweep take out the entries that the horizon hides. */
  public void dropExpired(Horizon horizon) {
    trees.expiry.request(horizon);
    review();
  }

  public void dropNothingAfter(Horizon horizon) {
    trees.expiry.limitTo(horizon);
  }

  public boolean isDroppingExpired() {
    return trees.expiry.backlog() > 0;
  }

  private void count(int calls) {
    callsUntilReview -= calls;
    if (callsUntilReview < 0) {
      OutOfLine.run(this::review);
    }
  }

  private void review() {
    callsUntilReview = CALLS_BETWEEN_REVIEWS;
    policy.review();
    pressure.review();
    compression.review(policy.activity());
    if (merger.hasWork() || compression.needsTraining()) {
      onWork.run();
    }
  }

  /** To be called now and then. A stage that is not being written gives its memory back. */
  public void review(Activity activity) {
    policy.noteActivity(activity);
    if (activity == Activity.BUSY) {
      stages.freezeIfOverItsShare();
    } else {
      stages.freezeAll();
    }
    review();
  }

  /** The present contents, for a snapshot. */
  public Version read() {
    policy.noteScan();
    count(1);
    return version();
  }

  public Version version() {
    List<Layer> layers = Trees.layersOf(trees.all);
    stages.addLayersTo(layers);
    return new Version(layers, trees.dictionaries());
  }

  /** The present contents, which stay in memory until they are written or the next commit comes. */
  public Version commit() {
    List<Layer> layers = Trees.layersOf(trees.all);
    stages.commitTo(layers);
    return new Version(layers, trees.dictionaries());
  }

  /** Queues for flushing what the last commit still has in the stage. */
  public void freezeCommitted() {
    stages.freezeCommitted();
  }

  public boolean lastCommitIsFrozen() {
    return stages.lastCommitIsFrozen();
  }

  /** Whether a snapshot would keep so little of the stage in memory that it does not matter. */
  public boolean stageIsSmall() {
    return stages.isEmpty()
        || (!stages.hasFrozen() && stages.fillingIsWithin(Integer.MAX_VALUE, SMALL_STAGE_BYTES));
  }

  public void freezeAll() {
    stages.freezeAll();
  }

  public Debt flushDebt() {
    return flushDebt;
  }

  public Debt mergeDebt() {
    return mergeDebt;
  }

  /** The next step of writing frozen slices as runs, or null. Only one may be under way. */
  public @Nullable Step nextFlushStep() {
    return flusher.nextStep();
  }

  /**
   * The next step of training or merging, or null. Only one may be under way. A writer never
   * trains, and none begins while writers have to wait for merges.
   */
  public @Nullable Step nextMergeStep(boolean isForWriter) {
    Step training =
        isForWriter || Double.isInfinite(pressure.mergeDuty()) ? null : compression.nextTraining();
    return training != null ? training : merger.nextStep();
  }

  /** Must follow each step. */
  public void stepDone() {
    if (flusher.isIdle()) {
      compression.dropUnused();
    }
    review();
  }

  /** Pages that are written and in no tree yet. No step may be under way. */
  public List<Page> unfinishedPages() {
    return flusher.unfinishedPages();
  }

  /** Whether the store is quiet, and has nothing left to flush or merge. */
  public boolean isAtRest() {
    return policy.activity() == Activity.QUIET && stages.isEmpty() && !merger.hasWork();
  }

  public int runs() {
    return trees.runs().size();
  }

  public long runBytes() {
    return trees.size().bytes() - trees.main.tree.bytes();
  }

  public FilterEffect filterEffect() {
    return trees.pages.filterEffect();
  }

  /** See {@link Tree#relocate}. Tree 0 is the main one, and the runs follow. */
  public byte @Nullable [] relocate(int tree, byte[] from, long address) {
    if (tree == 0 && from.length == 0) {
      compression.relocate(address);
    }
    return trees.all.get(tree).relocate(from, address);
  }

  /** The bytes of leaves that merges have taken out of the trees so far. */
  public long replacedBytes() {
    return trees.replacedBytes;
  }

  /** Counts a key once for each layer that has it. */
  public long entriesAtMost() {
    return trees.size().entries() + stages.entriesAtMost();
  }

  /** About what the trees would take as one. */
  public long liveBytes() {
    return trees.liveBytes();
  }

  /** Of the long values that have reached a tree since the store was opened. */
  public Tally compressed() {
    return compression.total();
  }

  public Map<Integer, Page> dictionaries() {
    return trees.dictionaries().pages();
  }

  /** Puts, removals and restored entries so far. */
  public long writes() {
    return policy.allWrites();
  }

  public void close() {
    stages.close();
  }
}
