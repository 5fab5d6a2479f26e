package io.packtree.internal.database;

import io.packtree.internal.btree.EntrySource;
import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.btree.LeafWalk;
import io.packtree.internal.btree.PageSource;
import io.packtree.internal.checkpoint.Root;
import io.packtree.internal.hybrid.MergingCursor;
import io.packtree.internal.leaf.Batch;
import io.packtree.internal.leaf.Entries;
import io.packtree.internal.leaf.Leaf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a range of a snapshot, a block of the main tree at a time. The runs' entries are
 * read alongside: each deselects the entry that it replaces, and joins a batch of loose entries.
 */
final class BlockScan {
  private static final int LOOSE_BYTES = 64 << 10;

  private final Snapshot snapshot;
  private final KeyRange range;
  private final BlockVisitor visitor;
  private final LeafWalk leaves;
  private final EntrySource runs;
  private final Batch batch = new Batch();
  private final Batch looseBatch = new Batch();

  /** Live entries of the runs, until there are enough for a batch. */
  private final Entries loose = new Entries();

  /** The key at which the runs stand, or null once they have left the range. */
  private byte @Nullable [] runKey;

  BlockScan(
      Snapshot snapshot, PageSource pages, List<Root> roots, KeyRange range, BlockVisitor visitor) {
    this.snapshot = snapshot;
    this.range = range;
    this.visitor = visitor;
    this.leaves = new LeafWalk(pages, roots.get(0).page(), true);
    this.runs = MergingCursor.over(pages, roots.subList(1, roots.size()), range.low(), true);
  }

  void run() {
    advanceRuns();
    Leaf leaf = leaves.seek(range.low());
    for (byte[] low = range.low(); leaf != null && scan(leaf, low); low = null) {
      leaf = leaves.next();
    }
    while (runKey != null) {
      takeRunEntry(runKey);
    }
    visitLoose();
  }

  /** Returns whether the range goes on after the leaf. */
  private boolean scan(Leaf leaf, byte @Nullable [] low) {
    if (leaf.entries() == 0) {
      return true;
    }
    byte[] high = range.high();
    int first = low == null ? 0 : leaf.blockFor(low);
    int last = high == null ? leaf.blocks() - 1 : leaf.blockFor(high);
    int end = high == null ? leaf.count(last) : lowerBound(leaf, last, high);
    boolean goesOn = last == leaf.blocks() - 1 && end == leaf.count(last);
    if (low == null && goesOn && runKey == null && visitor.takeWhole(leaf)) {
      return true;
    }
    for (int block = first; block <= last; block++) {
      batch.moveTo(leaf, block);
      if (block == first && low != null) {
        batch.deselect(0, lowerBound(leaf, block, low));
      }
      if (block == last) {
        batch.deselect(end, batch.size());
      }
      visitBlock(leaf, block);
    }
    return goesOn;
  }

  private static int lowerBound(Leaf leaf, int block, byte[] key) {
    int found = leaf.search(block, key);
    return found < 0 ? ~found : found;
  }

  private void visitBlock(Leaf leaf, int block) {
    while (runKey != null) {
      int found = leaf.search(block, runKey);
      if (found == ~batch.size()) {
        break;
      }
      if (found >= 0) {
        batch.deselect(found);
      }
      takeRunEntry(runKey);
    }
    visit(batch);
  }

  private void takeRunEntry(byte[] key) {
    byte[] value = runs.value();
    if (value != Entries.TOMBSTONE) {
      loose.add(key, value);
      if (loose.size() == Batch.MAX_SIZE || loose.dataLength() >= LOOSE_BYTES) {
        visitLoose();
      }
    }
    advanceRuns();
  }

  private void advanceRuns() {
    byte[] key = runs.next() ? runs.key() : null;
    runKey = key == null || range.endsBefore(key) ? null : key;
  }

  private void visitLoose() {
    looseBatch.moveTo(loose);
    visit(looseBatch);
    loose.clear();
  }

  private void visit(Batch entries) {
    if (entries.selected() > 0) {
      visitor.visit(entries);
    }
    // Afterwards, so that nothing counts that was read once the snapshot had been taken away.
    snapshot.checkOpen();
  }
}
