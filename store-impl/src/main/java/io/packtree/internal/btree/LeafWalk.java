package io.packtree.internal.btree;

import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.PageContent;
import io.packtree.internal.leaf.Leaf;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A tree's leaves in order. Copy-on-write rules out sibling links, so this keeps a stack. */
public final class LeafWalk {
  private static final int MOST_LEAVES_AHEAD = 16;

  private final PageSource pages;
  private final PageContent root;
  private final int step;

  // By level, starting with the leaves' parent.
  private final Branch[] branches;
  private final int[] slots;

  /** The next leaves under the current parent, as far as they have been read. */
  private Iterator<PageContent> ahead = Collections.emptyIterator();

  /** Grows as the walk goes on, so that a short one reads little in vain. */
  private int leavesAhead;

  public LeafWalk(PageSource pages, Page root, boolean forward) {
    this.pages = pages;
    this.root = pages.read(root);
    this.step = forward ? 1 : -1;
    this.branches = new Branch[Branch.levelOf(this.root)];
    this.slots = new int[branches.length];
  }

  /** The leaf for a key; without one, the first in the walk's direction. */
  public Leaf seek(byte @Nullable [] key) {
    return descend(root, key);
  }

  public @Nullable Leaf next() {
    for (int i = 0; i < branches.length; i++) {
      int slot = slots[i] + step;
      if (slot >= 0 && slot < branches[i].size()) {
        slots[i] = slot;
        return descend(i == 0 ? leafAt(slot) : pages.child(branches[i], slot), null);
      }
    }
    return null;
  }

  private PageContent leafAt(int slot) {
    Branch parent = branches[0];
    leavesAhead = Math.min(leavesAhead + 1, MOST_LEAVES_AHEAD);
    if (!ahead.hasNext() && leavesAhead > 1 && !parent.child(slot).isCached()) {
      List<Page> upcoming = new ArrayList<>(leavesAhead);
      for (int i = slot; i >= 0 && i < parent.size() && upcoming.size() < leavesAhead; i += step) {
        upcoming.add(parent.child(i));
      }
      ahead = pages.readAhead(upcoming).iterator();
    }
    return ahead.hasNext() ? pages.checkLevel(parent, ahead.next()) : pages.child(parent, slot);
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
