package io.packtree.internal.engine.batch;

import io.packtree.internal.engine.leaf.Leaf;

/** Takes in the entries of a {@link BlockScan}. */
public interface BlockVisitor {
  /** Some entry is selected. The batch is moved on afterwards. */
  void visit(Batch batch);

  /** Offers a leaf whose entries all count. Returns false to be shown its blocks instead. */
  default boolean takeWhole(Leaf leaf) {
    return false;
  }
}
