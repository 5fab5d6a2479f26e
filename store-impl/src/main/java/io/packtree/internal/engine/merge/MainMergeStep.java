package io.packtree.internal.engine.merge;

import io.packtree.internal.engine.btree.LeafWalk;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.StoredLeaf;
import io.packtree.internal.engine.btree.TreeSize;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafRewriter;
import io.packtree.internal.engine.live.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A step of merging all runs into the main tree. It rewrites only the leaves that change. */
final class MainMergeStep extends MergeStep {
  /** Bounds the time that installing takes, which is spent under the lock. */
  private static final int MOST_STRETCHES = 64;

  private final Page root;
  private final Filters filters;
  private final Consumer<byte @Nullable []> progress;
  private final List<Replacement> replacements = new ArrayList<>();

  /** Neighbouring leaves of the main tree, and those that they become. */
  private record Stretch(KeyRange range, TreeSize old, List<Leaf> leaves) {}

  private record Replacement(KeyRange range, TreeSize old, List<StoredLeaf> leaves) {}

  MainMergeStep(
      Trees trees,
      byte[] from,
      long stepBytes,
      Filters filters,
      Consumer<byte @Nullable []> progress) {
    super(trees, trees.runs(), from, stepBytes);
    this.root = trees.main.tree.root();
    this.filters = filters;
    this.progress = progress;
  }

  @Override
  void write(PageSource pinned) {
    List<Stretch> stretches = new ArrayList<>();
    LeafWalk walk = new LeafWalk(pinned, root, true);
    Entries changes = new Entries();
    while (nextKey() != null && !effort.isUsedUp() && stretches.size() < MOST_STRETCHES) {
      stretches.add(rewrite(walk.seek(new KeyRange(nextKey(), null)), changes));
    }
    for (Stretch stretch : stretches) {
      List<StoredLeaf> stored =
          StoredLeaf.writeAll(new byte[0], stretch.leaves(), filters, trees.pager.writer());
      replacements.add(new Replacement(stretch.range(), stretch.old(), stored));
    }
  }

  /** Goes on from the walk's leaf for as long as each one has changes. */
  private Stretch rewrite(LeafWalk walk, Entries changes) {
    LeafRewriter.Sequence sequence = new LeafRewriter(trees.format.leaves(), false).sequence(codes);
    byte[] low = walk.low();
    TreeSize old = TreeSize.ZERO;
    for (KeyRange range = new KeyRange(low, walk.high()); ; ) {
      Leaf leaf = walk.leaf();
      take(changes, range, Integer.MAX_VALUE);
      sequence.add(leaf, changes);
      old = old.plus(leaf.entries(), leaf.length());
      effort.spend(leaf.entries(), leaf.length());
      byte[] next = nextKey();
      KeyRange wider =
          next != null && !effort.isUsedUp() && walk.advance()
              ? new KeyRange(low, walk.high())
              : null;
      if (next == null || wider == null || wider.endsBefore(next)) {
        return new Stretch(range, old, sequence.finish());
      }
      range = wider;
    }
  }

  @Override
  Stream<StoredLeaf> written() {
    return replacements.stream().flatMap(replacement -> replacement.leaves().stream());
  }

  @Override
  void install(Runnable takeFromRuns) {
    long epoch = trees.pager.pins().epoch();
    for (Replacement each : replacements) {
      trees.main.tree.replaceLeaves(each.range(), each.old(), each.leaves(), epoch);
      trees.replacedBytes += each.old().bytes();
    }
    trees.main.addDictionaryUse(dictionaryUseOfRuns());
    takeFromRuns.run();
  }

  @Override
  void advanceTo(byte @Nullable [] key) {
    progress.accept(key);
  }
}
