package io.packtree.internal.engine.merge;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.StoredLeaf;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.leaf.LeafRewriter;
import io.packtree.internal.engine.live.Trees;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A step of a {@link RunMerge}. Tombstones stay, since older trees may have their keys. */
final class RunMergeStep extends MergeStep {
  private static final int PIECE_ENTRIES = 128;

  private final RunMerge merge;
  private final Filters filters;
  private List<StoredLeaf> leaves = List.of();

  RunMergeStep(Trees trees, RunMerge merge, long stepBytes, Filters filters) {
    super(trees, merge.sources, Objects.requireNonNull(merge.nextKey), stepBytes);
    this.merge = merge;
    this.filters = filters;
  }

  @Override
  void write(PageSource pinned) {
    LeafRewriter.Sequence sequence = new LeafRewriter(trees.format.leaves(), true).sequence(codes);
    Entries piece = new Entries();
    while (nextKey() != null && !effort.isUsedUp()) {
      take(piece, KeyRange.ALL, PIECE_ENTRIES);
      sequence.add(piece);
    }
    leaves = StoredLeaf.writeAll(from, sequence.finish(), filters, trees.pager.writer());
  }

  @Override
  Stream<StoredLeaf> written() {
    return leaves.stream();
  }

  @Override
  void install(Runnable takeFromRuns) {
    long liveBytesBefore = trees.size().bytes() - trees.garbageBytes();
    if (!leaves.isEmpty()) {
      if (merge.target == null) {
        merge.target = trees.addEmpty(trees.all.indexOf(merge.sources.get(0)));
      }
      merge.target.addDictionaryUse(dictionaryUseOfRuns());
      require(
          merge.target.tree.appendLeaves(leaves, trees.pager.pins().epoch()),
          "a run is out of order");
    }
    takeFromRuns.run();
    if (merge.target != null) {
      // The new run inherits the garbage that the merge has not removed.
      merge.target.addGarbage(trees.size().bytes() - trees.garbageBytes() - liveBytesBefore);
    }
  }

  @Override
  void advanceTo(byte @Nullable [] key) {
    merge.nextKey = key;
  }
}
