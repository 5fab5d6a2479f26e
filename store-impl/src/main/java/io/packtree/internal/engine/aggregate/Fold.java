package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.BlockNumbers;
import io.packtree.internal.engine.leaf.Leaf;

/** Gathers a result from the numbers of some entries. */
interface Fold {
  /** Takes one entry of a batch. */
  void add(Batch batch, int index, long number);

  /** Takes all that are selected. */
  default void addSelected(Batch batch, BlockNumbers numbers) {
    long[] all = numbers.all();
    long[] mask = batch.mask();
    for (int i = 0; i < batch.size(); i++) {
      if (mask[i] != 0) {
        add(batch, i, all[i]);
      }
    }
  }

  /** Returns false to be shown the leaf's blocks instead. */
  default boolean takeWhole(Leaf leaf, BlockNumbers numbers) {
    return false;
  }
}
