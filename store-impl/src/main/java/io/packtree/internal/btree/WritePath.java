package io.packtree.internal.btree;

import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.PageContent;
import io.packtree.internal.cache.Pager;
import io.packtree.internal.leaf.Leaf;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The way from a tree's root to the leaf being changed, and every change of the tree's shape.
 * Branches are split or merged on the way down, so that a leaf's parent can always take or lose a
 * child and nothing travels back up.
 */
final class WritePath {
  private final Pager pager;
  private final PageSource pages;
  private final int maxChildren;
  private Page root;

  // Where the last descent ended. The bounds are exclusive, and null at the tree's right edge.
  private Page leaf;
  private @Nullable Page parent;
  private int slot;
  private byte @Nullable [] leafBound;
  private byte @Nullable [] parentBound;

  WritePath(PageSource pages, int maxChildren, Page root) {
    this.pager = pages.pager;
    this.pages = pages;
    this.maxChildren = maxChildren;
    this.root = root;
    this.leaf = root;
  }

  Page root() {
    return root;
  }

  Page leafPage() {
    return leaf;
  }

  byte @Nullable [] leafBound() {
    return leafBound;
  }

  byte @Nullable [] parentBound() {
    return parentBound;
  }

  /** Makes the leaf for a key writable, and every page above it. */
  Leaf descend(byte[] key) {
    if (!pager.isWritable(root)) {
      root = pager.makeWritable(root);
    }
    if (pager.read(root) instanceof Branch top && top.isFull(maxChildren)) {
      Page oldRoot = root;
      root = pager.create(new Branch(top.level() + 1, List.of(oldRoot), List.of()));
      splitBranch(root, 0);
    }
    // Kept in locals until the end: a reference written to the heap costs a GC barrier.
    Page above = null;
    Page page = root;
    byte[] aboveBound = null;
    byte[] bound = null;
    PageContent node = pager.read(page);
    while (node instanceof Branch branch) {
      int index = branch.childFor(key);
      PageContent child = writableChild(branch, index);
      if (child instanceof Branch inner && rebalance(page, index, inner)) {
        page = above == null ? root : page;
        node = pager.read(page);
        continue;
      }
      above = page;
      aboveBound = bound;
      bound = index < branch.size() - 1 ? branch.separator(index) : bound;
      slot = index;
      page = branch.child(index);
      node = child;
    }
    leaf = page;
    parent = above;
    leafBound = bound;
    parentBound = aboveBound;
    return (Leaf) node;
  }

  private PageContent writableChild(Branch branch, int index) {
    PageContent child = pages.child(branch, index);
    if (pager.isWritable(branch.child(index))) {
      return child;
    }
    branch.setChild(index, pager.makeWritable(branch.child(index)));
    return pager.read(branch.child(index));
  }

  private Branch branch(Page page) {
    return (Branch) pager.read(page);
  }

  /** Returns whether the parent has changed. In the end the child can take or lose one. */
  private boolean rebalance(Page parentPage, int index, Branch child) {
    if (child.isFull(maxChildren)) {
      splitBranch(parentPage, index);
      return true;
    }
    if (!child.isSparse(maxChildren)) {
      return false;
    }
    Branch branch = branch(parentPage);
    int neighbour = neighbourOf(index);
    Branch other = (Branch) pages.child(branch, neighbour);
    byte[] between = branch.separator(Math.min(index, neighbour));
    if (child.canSpareChild() && !child.fitsWith(between, other, maxChildren)) {
      return false;
    }
    Branch merged =
        neighbour < index ? other.followedBy(between, child) : child.followedBy(between, other);
    pager.replace(branch.child(index), merged);
    if (merged.isFull(maxChildren)) {
      pager.retire(branch.child(neighbour));
      pager.replace(parentPage, branch.removing(neighbour, index));
      splitBranch(parentPage, Math.min(index, neighbour));
    } else {
      removeChild(parentPage, neighbour, index);
    }
    return true;
  }

  private static int neighbourOf(int index) {
    return index == 0 ? 1 : index - 1;
  }

  private void splitBranch(Page parentPage, int index) {
    Page page = branch(parentPage).child(index);
    Branch full = branch(page);
    int half = full.size() / 2;
    pager.replace(page, full.slice(0, half));
    Page right = pager.create(full.slice(half, full.size()));
    pager.replace(
        parentPage,
        branch(parentPage).inserting(index, List.of(full.separator(half - 1)), List.of(right)));
  }

  private void removeChild(Page parentPage, int gone, int heir) {
    Branch branch = branch(parentPage);
    pager.retire(branch.child(gone));
    if (parentPage == root && branch.size() == 2) {
      pager.retire(root);
      root = branch.child(heir);
    } else {
      pager.replace(parentPage, branch.removing(gone, heir));
    }
  }

  /** Puts any number of leaves in the place of the current one, which ends the path. */
  void replaceLeaf(List<Leaf> leaves) {
    if (leaves.isEmpty() && parent != null) {
      removeChild(parent, slot, neighbourOf(slot));
      return;
    }
    pager.replace(leaf, leaves.isEmpty() ? Leaf.empty() : leaves.get(0));
    List<byte[]> separators = new ArrayList<>();
    for (int i = 1; i < leaves.size(); i++) {
      separators.add(separator(leaves.get(i - 1), leaves.get(i)));
    }
    for (int from = 0; from < separators.size(); ) {
      from +=
          insertSome(
              separators.subList(from, separators.size()), leaves.subList(from + 1, leaves.size()));
    }
  }

  /**
   * Descends, which makes room in a parent, and gives it the leaves it can take. Returns how many.
   */
  private int insertSome(List<byte[]> separators, List<Leaf> leaves) {
    descend(separators.get(0));
    if (parent == null) {
      Page right = pager.create(leaves.get(0));
      root = pager.create(new Branch(1, List.of(leaf, right), separators.subList(0, 1)));
      return 1;
    }
    Branch branch = branch(parent);
    int count = branch.roomFor(separators, maxChildren);
    List<Page> created = leaves.subList(0, count).stream().map(pager::create).toList();
    pager.replace(parent, branch.inserting(slot, separators, created));
    return count;
  }

  /** The shortest key between two leaves; but no other key is sent to an oversize entry's page. */
  private static byte[] separator(Leaf left, Leaf right) {
    byte[] last = left.lastKey();
    byte[] first = right.firstKey();
    if (left.isOversize() != right.isOversize()) {
      return left.isOversize() ? KeyRange.after(last) : first;
    }
    return Arrays.copyOf(first, Branch.sharedLength(last, first) + 1);
  }

  /** A leaf beside the current one, under the same parent. */
  @Nullable Leaf neighbour() {
    return parent == null ? null : (Leaf) pages.child(branch(parent), neighbourOf(slot));
  }

  boolean neighbourComesFirst() {
    return neighbourOf(slot) < slot;
  }

  /** Puts at least one leaf in the place of the current one and its {@link #neighbour}. */
  void replaceLeafAndNeighbour(List<Leaf> leaves) {
    removeChild(Objects.requireNonNull(parent), neighbourOf(slot), slot);
    replaceLeaf(leaves);
  }

  /** Makes the current leaf's siblings dirty if they lie beyond an address, so that they move. */
  void dirtySiblingsBeyond(long address) {
    Branch branch = parent == null ? null : branch(parent);
    for (int i = 0; branch != null && i < branch.size(); i++) {
      if (branch.child(i).liesBeyond(address)) {
        writableChild(branch, i);
      }
    }
  }
}
