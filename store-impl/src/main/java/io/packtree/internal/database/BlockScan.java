package io.packtree.internal.database;

import io.packtree.internal.btree.EntrySource;
import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.btree.LeafWalk;
import io.packtree.internal.btree.PageSource;
import io.packtree.internal.cache.Page;
import io.packtree.internal.hybrid.Version;
import io.packtree.internal.leaf.Batch;
import io.packtree.internal.leaf.Entries;
import io.packtree.internal.leaf.Leaf;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a range of a snapshot, a block of the main tree at a time. The newer layers are
 * read alongside: each deselects the entry that it replaces, and joins a batch of loose entries.
 */
final class BlockScan {
  private static final int LOOSE_BYTES = 64 << 10;

  private final Snapshot snapshot;
  private final KeyRange range;
  private final BlockVisitor visitor;
  private final @Nullable LeafWalk leaves;
  private final EntrySource runs;
  private final Batch batch;
  private final Batch looseBatch;

  /** Live entries of the runs, until there are enough for a batch. */
  private final Entries loose = new Entries();

  /** The key at which the runs stand, or null once they have left the range. */
  private byte @Nullable [] runKey;

  BlockScan(
      Snapshot snapshot, PageSource pages, Version version, KeyRange range, BlockVisitor visitor) {
    this.snapshot = snapshot;
    this.range = range;
    this.visitor = visitor;
    this.batch = new Batch(pages);
    this.looseBatch = new Batch(pages);
    Page base = version.base();
    this.leaves = base == null ? null : new LeafWalk(pages, base, true).seek(range);
    this.runs = version.aboveBase().entries(pages, range, true);
  }

  void run() {
    advanceRuns();
    byte[] low = range.low();
    while (leaves != null && scan(leaves.leaf(), low) && leaves.advanceWithin(range)) {
      low = null;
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
      loose.add(key, value, runs.isPacked());
      if (loose.size() == Batch.MAX_SIZE || loose.dataLength() >= LOOSE_BYTES) {
        visitLoose();
      }
    }
    advanceRuns();
  }

  private void advanceRuns() {
    runKey = runs.next() ? runs.key() : null;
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
