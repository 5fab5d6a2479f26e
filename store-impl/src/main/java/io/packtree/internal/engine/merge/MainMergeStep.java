package io.packtree.internal.engine.merge;

import io.packtree.internal.engine.btree.LeafWalk;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.StoredLeaf;
import io.packtree.internal.engine.btree.TreeSize;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.dictionary.Coding;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafRewriter;
import io.packtree.internal.engine.leaf.LeafSurvey;
import io.packtree.internal.engine.leaf.Recoder;
import io.packtree.internal.engine.live.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A step of merging all runs into the main tree. It rewrites the leaves that they change. In a
 * sweep it looks at the others too, and rewrites those that it can improve.
 */
final class MainMergeStep extends MergeStep {
  /** Bounds the time that installing takes, which is spent under the lock. */
  private static final int MOST_STRETCHES = 64;

  private final Page root;
  private final boolean sweeps;
  private final boolean hasPlainValues;
  private final long stepEffort;
  private final Filters filters;
  private final Consumer<byte @Nullable []> progress;
  private final Entries changes = new Entries();
  private final LeafSurvey replaced = new LeafSurvey();
  private final List<Leaf> kept = new ArrayList<>();
  private final List<Stretch> stretches = new ArrayList<>();
  private Coding written = Coding.NONE;
  private Coding ofKept = Coding.NONE;

  /** The keys of the last leaf that it has dealt with. */
  private KeyRange last = KeyRange.ALL;

  /** Neighbouring leaves of the main tree, and those that they become. */
  private static final class Stretch {
    final byte[] low;
    KeyRange range = KeyRange.ALL;
    TreeSize old = TreeSize.ZERO;
    List<Leaf> leaves = List.of();
    List<StoredLeaf> stored = List.of();

    Stretch(byte[] low) {
      this.low = low;
    }
  }

  MainMergeStep(
      Trees trees,
      byte[] from,
      boolean sweeps,
      Recoding recoding,
      Orders orders,
      Consumer<byte @Nullable []> progress) {
    super(trees, trees.runs(), from, recoding, orders);
    this.root = trees.main.tree.root();
    this.sweeps = sweeps;
    this.hasPlainValues = trees.main.plainBytes() > 0;
    this.stepEffort = orders.stepEffort();
    this.filters = orders.ofMain();
    this.progress = progress;
  }

  @Override
  void write(PageSource pinned, @Nullable Recoder recoder) {
    LeafWalk walk = new LeafWalk(pinned, root, true);
    byte[] next = sweeps ? from : nextKey();
    while (next != null && !effort.isUsedUp() && stretches.size() < MOST_STRETCHES) {
      walk.seek(new KeyRange(next, null));
      if (isDue(walk, recoder)) {
        rewriteFrom(walk, recoder);
      } else {
        pass(walk);
        kept.add(walk.leaf());
      }
      next = sweeps ? last.high() : nextKey();
    }
    ofKept = recoding.codingOf(kept);
    for (Stretch each : stretches) {
      written = written.plus(recoding.codingOf(each.leaves));
      each.stored = StoredLeaf.writeAll(new byte[0], each.leaves, filters, trees.pager.writer());
    }
  }

  @Override
  public boolean replacesLeavesOfMain() {
    return true;
  }

  /**
   * Purging holds the lock, and takes as long for few leaves as for many. So large runs take turns,
   * which keeps a few steps' worth of them a little longer.
   */
  @Override
  boolean purges(int run, int runs) {
    long runBytes = trees.size().bytes() - trees.main.tree.bytes();
    long turns = Math.min(runs / 3, runBytes / stepEffort / 16);
    return (trees.counters.mergeSteps + run) % (1 + turns) == 0;
  }

  private boolean isDue(LeafWalk walk, @Nullable Recoder recoder) {
    return hasChangeBelow(walk.high()) || (sweeps && recoding.improves(walk.leaf(), recoder));
  }

  private boolean hasChangeBelow(byte @Nullable [] high) {
    byte[] next = nextKey();
    return next != null && (high == null || ByteArrays.compare(next, high) < 0);
  }

  private void pass(LeafWalk walk) {
    last = new KeyRange(null, walk.high());
    effort.spend(walk.leaf().entries(), walk.leaf().length());
  }

  /** Goes on from the walk's leaf for as long as each one is due. */
  private void rewriteFrom(LeafWalk walk, @Nullable Recoder recoder) {
    LeafRewriter.Sequence sequence = recoding.newLeaves(false);
    Stretch stretch = new Stretch(walk.low());
    do {
      stretch.range = new KeyRange(stretch.low, walk.high());
      changes.clear();
      if (hasChangeBelow(stretch.range.high())) {
        take(changes, stretch.range, recoder);
      }
      Leaf leaf = walk.leaf();
      sequence.add(leaf, changes, recoder);
      if (hasPlainValues) {
        replaced.add(leaf);
      }
      stretch.old = stretch.old.plus(leaf.entries(), leaf.length());
      pass(walk);
    } while (!effort.isUsedUp() && walk.advance() && isDue(walk, recoder));
    stretch.leaves = sequence.finish();
    stretches.add(stretch);
  }

  /** The runs may have had more for a sweep's last leaf than it could take. */
  @Override
  byte @Nullable [] end() {
    return sweeps && !hasChangeBelow(last.high()) ? last.high() : super.end();
  }

  @Override
  Stream<StoredLeaf> written() {
    return stretches.stream().flatMap(each -> each.stored.stream());
  }

  @Override
  void install(Runnable takeFromRuns) {
    long epoch = trees.pager.pins().epoch();
    for (Stretch each : stretches) {
      trees.main.tree.replaceLeaves(each.range, each.old, each.stored, epoch);
      trees.replacedBytes += each.old.bytes();
    }
    trees.main.noteWritten(written, replaced.plainBytes());
    trees.main.noteKept(ofKept);
    takeFromRuns.run();
  }

  @Override
  void advanceTo(byte @Nullable [] key) {
    progress.accept(key);
  }
}
