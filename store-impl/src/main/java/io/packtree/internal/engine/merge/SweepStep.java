package io.packtree.internal.engine.merge;

import io.packtree.internal.engine.btree.LeafWalk;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.StoredLeaf;
import io.packtree.internal.engine.btree.TreeSize;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafRewriter;
import io.packtree.internal.engine.leaf.Sieve;
import io.packtree.internal.engine.live.Sweep;
import io.packtree.internal.engine.live.Trees;
import io.packtree.internal.engine.training.Recoding;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A step of a {@link Sweep}. It rewrites all of its leaves, or none if nothing changes. */
final class SweepStep extends MergeStep {
  private final Page root;
  private final Sweep sweep;
  private final Recoding recoding;
  private final Filters filters;
  private final boolean triesKeys;
  private final Horizon horizon;
  private boolean hasDroppedAny;

  private KeyRange range = KeyRange.ALL;
  private TreeSize old = TreeSize.ZERO;
  private @Nullable List<StoredLeaf> leaves;

  SweepStep(Trees trees, Sweep sweep, Recoding recoding, long stepBytes, Filters filters) {
    super(trees, trees.runs(), sweep.nextKey, stepBytes);
    this.root = trees.main.tree.root();
    this.sweep = sweep;
    this.recoding = recoding;
    this.filters = filters;
    this.triesKeys = trees.dictionaries().keys().needsSweep();
    this.horizon = trees.expiry.horizon();
  }

  @Override
  void write(PageSource pinned) {
    LeafWalk walk = new LeafWalk(pinned, root, true).seek(new KeyRange(from, null));
    LeafRewriter.Sequence sequence =
        new LeafRewriter(trees.format.leaves(), false)
            .sequence(codes, recoding.recoder(pinned, effort), sieve(pinned));
    Entries changes = new Entries();
    byte[] low = walk.low();
    boolean changesAny = false;
    do {
      range = new KeyRange(low, walk.high());
      byte[] next = nextKey();
      changes.clear();
      if (next != null && !range.endsBefore(next)) {
        take(changes, range, Integer.MAX_VALUE);
        changesAny = true;
      }
      Leaf leaf = walk.leaf();
      changesAny |= needsNewKeys(leaf);
      sequence.add(leaf, changes);
      old = old.plus(leaf.entries(), leaf.length());
      effort.spend(leaf.entries(), leaf.length());
    } while (!effort.isUsedUp() && walk.advance());
    List<Leaf> rewritten = sequence.finish();
    if (changesAny || hasDroppedAny || recoding.hasChangedAny()) {
      leaves = StoredLeaf.writeAll(new byte[0], rewritten, filters, trees.pager.writer());
    }
  }

  private Sieve sieve(PageSource pinned) {
    return (entries, index) -> {
      boolean hasExpired = horizon.hides(entries, index, pinned);
      hasDroppedAny |= hasExpired;
      return hasExpired;
    };
  }

  private boolean needsNewKeys(Leaf leaf) {
    return leaf.keyDictionary() == KeyCodes.NONE
        ? triesKeys && leaf.mayGainByKeyCodes()
        : leaf.keyDictionary() != KeyCodes.idOf(codes);
  }

  /** The runs may have had more for its last leaf than it could take. */
  @Override
  byte @Nullable [] end() {
    byte[] next = nextKey();
    return next != null && !range.endsBefore(next) ? super.end() : range.high();
  }

  @Override
  Stream<StoredLeaf> written() {
    return leaves == null ? Stream.empty() : leaves.stream();
  }

  @Override
  void install(Runnable takeFromRuns) {
    if (leaves != null) {
      trees.main.tree.replaceLeaves(range, old, leaves, trees.pager.pins().epoch());
      trees.main.addDictionaryUse(recoding.result().with(codes));
      trees.replacedBytes += old.bytes();
    }
    sweep.found = sweep.found.plus(recoding.result().with(codes));
    takeFromRuns.run();
  }

  @Override
  void advanceTo(byte @Nullable [] key) {
    if (key != null) {
      sweep.nextKey = key;
    } else {
      trees.main.setDictionaryUse(sweep.found);
      trees.setDictionaries(trees.dictionaries().afterSweepWith(sweep.keyDictionary));
      trees.expiry.noteEndOfSweep();
      trees.sweep = null;
    }
  }
}
