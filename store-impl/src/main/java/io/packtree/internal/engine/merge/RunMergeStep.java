package io.packtree.internal.engine.merge;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.StoredLeaf;
import io.packtree.internal.engine.dictionary.Coding;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafRewriter;
import io.packtree.internal.engine.leaf.Recoder;
import io.packtree.internal.engine.live.Trees;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A step of a {@link RunMerge}. Tombstones stay, since older trees may have their keys. */
final class RunMergeStep extends MergeStep {

  private final RunMerge merge;
  private final Filters filters;
  private List<StoredLeaf> leaves = List.of();
  private Coding coding = Coding.NONE;

  RunMergeStep(Trees trees, RunMerge merge, Recoding recoding, Orders orders) {
    super(trees, merge.sources, Objects.requireNonNull(merge.nextKey), recoding, orders);
    this.merge = merge;
    this.filters = orders.ofRun();
  }

  @Override
  void write(PageSource pinned, @Nullable Recoder recoder) {
    LeafRewriter.Sequence sequence = recoding.newLeaves(true);
    Entries piece = new Entries();
    while (nextKey() != null && !effort.isUsedUp()) {
      take(piece, KeyRange.ALL, recoder);
      sequence.add(piece);
    }
    List<Leaf> made = sequence.finish();
    coding = recoding.codingOf(made);
    leaves = StoredLeaf.writeAll(from, made, filters, trees.pager.writer());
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
      merge.target.noteWritten(coding, 0);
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
