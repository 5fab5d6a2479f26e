package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BatchSource;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The blocks of one tree within a range. The tree must not change meanwhile. */
public final class TreeBatches implements BatchSource {
  private static final Leaf NO_LEAF = Leaf.empty();

  private final LeafWalk leaves;
  private final KeyRange range;
  private boolean started;
  private Leaf leaf = NO_LEAF;
  private int block;
  private int lastBlock;
  private boolean isFirstLeaf;
  private boolean isLastLeaf;

  /** Set while it is at a large leaf, which it does not hold. */
  private byte @Nullable [] largeKey;

  public TreeBatches(PageSource pages, Page root, KeyRange range) {
    this.leaves = new LeafWalk(pages, root, true);
    this.range = range;
  }

  @Override
  public boolean next(Batch batch, Predicate<Leaf> taker) {
    for (block++; block > lastBlock; ) {
      if (!nextLeaf()) {
        return false;
      }
      enterLeaf(taker);
    }
    if (largeKey == null) {
      batch.moveTo(leaf, block);
    } else {
      Entries keyAlone = new Entries();
      keyAlone.add(largeKey, new byte[0]);
      batch.moveTo(keyAlone);
    }
    batch.deselectOutside(
        isFirstLeaf ? range.low() : null, isLastLeaf && block == lastBlock ? range.high() : null);
    isFirstLeaf = false;
    return true;
  }

  private boolean nextLeaf() {
    isFirstLeaf = !started;
    if (!started) {
      started = true;
      leaves.seek(range);
    } else if (isLastLeaf || !leaves.advance()) {
      return false;
    }
    isLastLeaf = leaves.isLastWithin(range);
    return true;
  }

  private void enterLeaf(Predicate<Leaf> taker) {
    largeKey = leaves.keyIfLarge();
    leaf = largeKey == null ? leaves.leaf() : NO_LEAF;
    byte[] low = isFirstLeaf ? range.low() : null;
    byte[] high = isLastLeaf ? range.high() : null;
    block = 0;
    if (leaf.entries() == 0) {
      lastBlock = largeKey == null ? -1 : 0;
    } else if (low == null && high == null && taker.test(leaf)) {
      lastBlock = -1;
    } else {
      block = low == null ? 0 : leaf.blockFor(low);
      lastBlock = high == null ? leaf.blocks() - 1 : leaf.blockFor(high);
    }
  }

  @Override
  public byte[] start() {
    return largeKey != null ? largeKey : leaf.firstKey(block);
  }

  @Override
  public byte @Nullable [] end() {
    return block + 1 < leaf.blocks() ? leaf.firstKey(block + 1) : leaves.high();
  }

  @Override
  public void loadValues(Batch batch) {
    if (largeKey != null) {
      batch.moveTo(leaves.largeLeaf(largeKey), 0);
    }
  }
}
