package io.packtree.internal.tree;

import io.packtree.internal.leaf.Leaf;
import io.packtree.internal.storage.Page;
import io.packtree.internal.storage.PageContent;
import org.jspecify.annotations.Nullable;

/** A tree's leaves in order. Copy-on-write rules out sibling links, so this keeps a stack. */
final class LeafWalk {
  private final PageSource pages;
  private final PageContent root;
  private final int step;

  // By level, starting with the leaves' parent.
  private final Branch[] branches;
  private final int[] slots;

  LeafWalk(PageSource pages, Page root, boolean forward) {
    this.pages = pages;
    this.root = pages.read(root);
    this.step = forward ? 1 : -1;
    this.branches = new Branch[Branch.levelOf(this.root)];
    this.slots = new int[branches.length];
  }

  /** The leaf for a key; without one, the first in the walk's direction. */
  Leaf seek(byte @Nullable [] key) {
    return descend(root, key);
  }

  @Nullable Leaf next() {
    for (int i = 0; i < branches.length; i++) {
      int slot = slots[i] + step;
      if (slot >= 0 && slot < branches[i].size()) {
        slots[i] = slot;
        return descend(pages.child(branches[i], slot), null);
      }
    }
    return null;
  }

  private Leaf descend(PageContent node, byte @Nullable [] key) {
    while (node instanceof Branch branch) {
      int slot = key != null ? branch.childFor(key) : step > 0 ? 0 : branch.size() - 1;
      branches[branch.level() - 1] = branch;
      slots[branch.level() - 1] = slot;
      node = pages.child(branch, slot);
    }
    return (Leaf) node;
  }
}
