package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.btree.Counters;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.BloomFilter;
import io.packtree.internal.engine.live.Stages;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.live.Usage;
import io.packtree.internal.engine.view.Layer;
import io.packtree.internal.engine.view.Version;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A store's live contents: the main tree, the runs that have yet to be merged into it, and the
 * stage. A get looks in the stage, then in each run from newest to oldest, then in the main tree.
 *
 * <p>While the store fits into the cache, a write edits the main tree. Otherwise it goes to the
 * stage, and reads no page. Calls only count what they do, and leave all decisions to the {@link
 * Planner}. Guarded by the store's lock.
 */
final class HybridIndex {
  /** While a stage is being drained, each put takes out more than it adds. */
  private static final int DRAINED_BY_A_PUT = 4;

  /** Editing so many entries takes less time than making a run does. */
  private static final int MOST_ENTRIES_TO_DRAIN = 64;

  final Trees trees;
  final Stages stages;
  final Planner planner;
  private final Usage usage = new Usage();

  /**
   * Takes over the trees of a checkpoint.
   *
   * @param onWork is told when there may be a step to do
   */
  HybridIndex(Pager pager, Options options, Version stored, Runnable onWork) {
    trees = new Trees(pager, options.trees(), new Counters(), stored);
    stages =
        new Stages(
            pager,
            () -> {
              // Other stores may have taken the pool since the last review.
              usage.reviewWithin(0);
              onWork.run();
            });

    planner = new Planner(trees, stages, usage, options.compresses(), onWork);
  }

  byte @Nullable [] get(byte[] key) {
    usage.gets++;
    return find(key);
  }

  private byte @Nullable [] find(byte[] key) {
    long hash = BloomFilter.hash(key);
    byte[] value = stages.get(key, hash);
    if (value == null) {
      value = trees.get(key, hash);
    }
    return value == TOMBSTONE ? null : value;
  }

  /** A tombstone deletes. */
  void put(byte[] key, byte[] value) {
    if (usage.samplesNextPut()) {
      usage.sampledOverwrites += planner.fits() && find(key) != null ? 1 : 0;
    }
    if (planner.edits()) {
      editIfPossible(key, value);
    } else {
      stages.put(key, value);
    }
    usage.noteWrite(key, value);
  }

  /** Otherwise the write goes to the stage. */
  private void editIfPossible(byte[] key, byte[] value) {
    if (stages.isEmpty() && trees.mainIsFree() && !trees.main.hidden().contains(key)) {
      edit(key, value);
    } else {
      stages.put(key, value);
      drain(DRAINED_BY_A_PUT);
    }
  }

  private void edit(byte[] key, byte[] value) {
    trees.main.tree.put(key, value);
    usage.noteEdit(key, value);
  }

  /** To be called where the stage might be frozen. A few writes are not worth a run. */
  void drainIfSmall() {
    if (planner.fits() && stages.fillingIsWithin(MOST_ENTRIES_TO_DRAIN, planner.stepEffort())) {
      drain(MOST_ENTRIES_TO_DRAIN);
    }
  }

  /** Copies the oldest writes to the main tree, if they keep their meaning there. */
  private void drain(int count) {
    if (trees.mainIsFree() && !stages.hasFrozen() && trees.main.hidden().isEmpty()) {
      stages.drainSome(count, this::edit);
    }
  }

  /** Like a put, for one of many that nobody is about to read. */
  void restore(byte[] key, byte[] value) {
    stages.append(key, value);
    usage.noteRestored(key, value);
  }

  /** Hides the keys at once. Their pages go in the background, unless they are few. */
  void deleteRange(KeyRange range) {
    if (range.isEmpty()) {
      return;
    }
    drainIfSmall();
    stages.deleteRange(range);
    trees.deleteRange(range);
    for (int i = 0; i < 2 && trees.main.needsPurge(); i++) {
      trees.purge(trees.main);
    }
    // It may have made a run, and takes a purge besides.
    usage.noteRangeDeletion(planner.stepEffort() / 2);
  }

  /** Whether the calls since the last {@link Planner#review} have earned another. */
  boolean isDueForReview() {
    return usage.isDueForReview();
  }

  /** The present contents, for a snapshot. */
  Version read() {
    usage.scans++;
    return version();
  }

  Version version() {
    List<Layer> layers = Trees.layersOf(trees.all);
    stages.addLayersTo(layers);
    return new Version(layers, trees.dictionaries());
  }

  /** The present contents, which stay in memory until they are written or the next commit comes. */
  Version commit() {
    planner.review();
    List<Layer> layers = Trees.layersOf(trees.all);
    stages.commitTo(layers);
    return new Version(layers, trees.dictionaries());
  }
}
