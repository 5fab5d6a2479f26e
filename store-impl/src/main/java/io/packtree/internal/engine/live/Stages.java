package io.packtree.internal.engine.live;

import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.entry.KeyRanges;
import io.packtree.internal.engine.stage.Stage;
import io.packtree.internal.engine.view.Layer;
import io.packtree.internal.engine.view.PendingRun;
import io.packtree.internal.engine.view.StageLayer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The writes that are still in memory: the stage that is filling, and frozen slices that wait to be
 * written as runs. Guarded by the store's lock.
 *
 * <p>No frozen slice has writes from both sides of the last commit, so the commit needs no copy of
 * its own to become a checkpoint.
 */
public final class Stages {
  private final Pager pager;
  private final Runnable onFreeze;

  private @Nullable Stage filling;
  private Stage.Shape shape = Stage.Shape.SMALLEST;

  /** Where the writes of the filling stage begin that are not frozen. */
  private int unfrozen = 0;

  /** How far they have been copied to the main tree. */
  private int drained = 0;

  private double fillAtCommit;

  /**
   * What the last commit has of writes that are not frozen. It outlives a stage that is drained.
   */
  private @Nullable PendingRun committed;

  /** Oldest first. */
  private final List<StageLayer> frozen = new ArrayList<>();

  /** The frozen slices, and any that only a commit has. */
  private final Deque<PendingRun> unwritten = new ArrayDeque<>();

  private long unwrittenBytes;

  public Stages(Pager pager, Runnable onFreeze) {
    this.pager = pager;
    this.onFreeze = onFreeze;
  }

  public boolean isEmpty() {
    return filling == null && frozen.isEmpty();
  }

  public boolean hasFrozen() {
    return !frozen.isEmpty();
  }

  public boolean lastCommitIsFrozen() {
    return committed == null;
  }

  public boolean fillingIsWithin(int entries, long bytes) {
    return filling != null && filling.entries() <= entries && filling.usedBytes() <= bytes;
  }

  /** What a stage may grow to. */
  public long allowance() {
    return filling != null ? filling.allowance() : pager.budget().stages().allowance(0);
  }

  public int unwrittenCount() {
    return unwritten.size();
  }

  /** How many stages' worth of memory it holds. */
  public double load() {
    Stage stage = filling;
    return stage == null ? 0 : stage.fill() + Math.min(1, unwrittenBytes / fullBytes(stage));
  }

  private static double fullBytes(Stage stage) {
    return Math.min((double) stage.allowance(), stage.usedBytes() / stage.fill());
  }

  public long entriesAtMost() {
    long entries = filling == null ? 0 : Math.min(filling.keys(), unfrozenEntries(filling));
    return entries + frozen.stream().mapToLong(layer -> layer.slice().entries()).sum();
  }

  private int unfrozenEntries(Stage stage) {
    return stage.entries() - unfrozen;
  }

  /** The newest value, which may be a tombstone, or null. */
  public byte @Nullable [] get(byte[] key, long hash) {
    Stage searched = filling;
    byte[] value = searched == null ? null : searched.get(key, hash);
    for (int i = frozen.size() - 1; i >= 0 && value == null; i--) {
      StageLayer layer = frozen.get(i);
      if (layer.slice().stage() != searched && !layer.hidden().contains(key)) {
        searched = layer.slice().stage();
        value = searched.get(key, hash);
      }
    }
    return value;
  }

  public void put(byte[] key, byte[] value) {
    Stage stage = filling;
    if (stage == null || !stage.put(key, value)) {
      startAnother().put(key, value);
    }
  }

  /** Like a put, for one of a batch. */
  public void append(byte[] key, byte[] value) {
    Stage stage = filling;
    if (stage == null || !stage.append(key, value)) {
      startAnother().append(key, value);
    }
  }

  public void endBatch() {
    if (filling != null) {
      filling.indexUnlessAscending();
    }
  }

  private Stage startAnother() {
    pager.assertLocked();
    if (filling != null) {
      filling.indexUnlessAscending();
      freezeAll();
    }
    unfrozen = 0;
    drained = 0;
    fillAtCommit = 0;
    filling = new Stage(pager, shape);
    return filling;
  }

  /** Copies the oldest writes to the main tree. Once it has them all, the stage is dropped. */
  public void drainSome(int count, BiConsumer<byte[], byte[]> main) {
    Stage stage = filling;
    if (stage == null) {
      return;
    }

    for (int i = 0; i < count && drained < stage.entries(); i++) {
      stage.copyOut(drained++, main);
    }
    if (drained == stage.entries()) {
      stopFilling(stage);
    }
  }

  /** Freezes what the last commit has, and lets the stage go on filling. */
  public void freezeCommitted() {
    PendingRun run = committed;
    if (run == null) {
      return;
    }
    committed = null;
    Stage stage = run.slice.stage();
    enqueue(run);
    if (stage == filling) {
      frozen.add(new StageLayer(run, KeyRanges.NONE));
      unfrozen = run.slice.end();
      // The run will override whatever was drained, so later writes have to be drained again.
      drained = unfrozen;
      if (unfrozenEntries(stage) == 0) {
        stopFilling(stage);
      }
    }
    stage.release();
  }

  public void freezeAll() {
    if (committed != null && committed.slice.stage() == filling) {
      freezeCommitted();
    }
    Stage stage = filling;
    if (stage != null) {
      StageLayer layer = unfrozenLayer(stage);
      frozen.add(layer);
      enqueue(layer.pending());
      stopFilling(stage);
    }
  }

  public void freezeIfOverItsShare() {
    if (filling != null && filling.exceedsItsShare()) {
      freezeAll();
    }
  }

  private void enqueue(PendingRun run) {
    pager.assertLocked();
    run.slice.stage().hold();
    unwritten.add(run);
    onFreeze.run();
  }

  private void stopFilling(Stage stage) {
    shape = stage.shape();
    filling = null;
    stage.stopFilling();
    recount();
  }

  private void recount() {
    unwrittenBytes =
        unwritten.stream()
            .map(run -> run.slice.stage())
            .filter(stage -> stage != filling)
            .distinct()
            .mapToLong(Stage::usedBytes)
            .sum();
  }

  private StageLayer unfrozenLayer(Stage stage) {
    return new StageLayer(new PendingRun(stage.sliceFrom(unfrozen)), KeyRanges.NONE);
  }

  public void addLayersTo(List<Layer> layers) {
    layers.addAll(frozen);
    if (filling != null) {
      layers.add(unfrozenLayer(filling));
    }
  }

  /** The same for a commit, which replaces the last one. */
  public void commitTo(List<Layer> layers) {
    forgetCommit();
    // Freezing between two commits would make two runs, so a stage that would fill up goes now.
    if (filling != null && 2 * filling.fill() - fillAtCommit > 0.9) {
      freezeAll();
    }
    layers.addAll(frozen);
    if (filling != null) {
      fillAtCommit = filling.fill();
      StageLayer layer = unfrozenLayer(filling);
      layers.add(layer);
      committed = layer.pending();
      filling.hold();
    }
  }

  private void forgetCommit() {
    if (committed != null) {
      committed.slice.stage().release();
      committed = null;
    }
  }

  public void deleteRange(KeyRange range) {
    freezeAll();
    frozen.replaceAll(layer -> new StageLayer(layer.pending(), layer.hidden().with(range)));
  }

  public @Nullable PendingRun nextToWrite() {
    return unwritten.peek();
  }

  /**
   * Drops the slice that {@link #nextToWrite} gave.
   *
   * @return the keys that were hidden in it, or null if only a commit had it
   */
  public @Nullable KeyRanges removeWritten() {
    PendingRun run = unwritten.remove();
    run.slice.stage().release();
    recount();
    return hasFrozen() && frozen.get(0).pending() == run ? frozen.remove(0).hidden() : null;
  }

  public void close() {
    forgetCommit();
    while (!unwritten.isEmpty()) {
      removeWritten();
    }
    if (filling != null) {
      stopFilling(filling);
    }
  }
}
