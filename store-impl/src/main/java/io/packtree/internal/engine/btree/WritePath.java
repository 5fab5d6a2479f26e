package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A tree's root, and the way from there to the leaf being changed. */
final class WritePath {
  private final Pager pager;
  private final CachedPages pages;
  private final Splice splice;
  private Page root;

  // Where the last descent ended.
  private Page leaf;
  private @Nullable Branch parent;
  private int slot;
  private boolean isLastLeaf;

  WritePath(CachedPages pages, TreeFormat format, Page root) {
    this.pager = pages.pager;
    this.pages = pages;
    this.splice = new Splice(pages, format);
    this.root = root;
    this.leaf = root;
  }

  Page root() {
    return root;
  }

  Page leafPage() {
    return leaf;
  }

  boolean isLastLeaf() {
    return isLastLeaf;
  }

  /** Makes the leaf for a key writable, and every page above it. */
  Leaf descend(byte[] key) {
    if (!pager.isWritable(root)) {
      root = pager.makeWritable(root);
    }
    // Kept in locals until the end: a reference written to the heap costs a GC barrier.
    Branch above = null;
    int index = 0;
    boolean last = true;
    PageContent node = pages.root(root);
    while (node instanceof Branch branch) {
      above = branch;
      index = branch.childFor(key);
      last &= index == branch.size() - 1;
      node = pages.writableChild(branch, index);
    }
    leaf = above == null ? root : above.child(index);
    parent = above;
    slot = index;
    isLastLeaf = last;
    return (Leaf) node;
  }

  /** The same for a leaf whose entries are about to change. */
  Leaf descendToEdit(byte[] key) {
    Leaf found = descend(key);
    if (parent != null) {
      parent.dropSummary(slot);
    }
    return found;
  }

  /** Puts any number of leaves in the place of the current one, which is that of the key. */
  void replaceLeaf(byte[] key, List<Leaf> leaves) {
    if (!leaves.isEmpty()) {
      pager.replace(leaf, leaves.get(0));
    }
    if (leaves.size() != 1) {
      replace(KeyRange.closed(key, key), branchOf(leaves));
    }
  }

  /** A leaf beside the current one, under the same parent. */
  @Nullable Leaf neighbour() {
    return parent == null ? null : (Leaf) pages.child(parent, slot == 0 ? 1 : slot - 1);
  }

  boolean neighbourComesFirst() {
    return slot > 0;
  }

  /** Puts at least one leaf in the place of the current one and its {@link #neighbour}. */
  void replaceLeafAndNeighbour(List<Leaf> leaves) {
    KeyRange both =
        KeyRange.closed(leaves.get(0).firstKey(), leaves.get(leaves.size() - 1).lastKey());
    BranchBuilder joined = new BranchBuilder(1);
    replace(both, addAll(joined, leaves, 0).build());
  }

  private Branch branchOf(List<Leaf> leaves) {
    BranchBuilder builder = new BranchBuilder(1);
    return leaves.isEmpty()
        ? builder.build()
        : addAll(builder.add(new byte[0], leaf), leaves, 1).build();
  }

  private BranchBuilder addAll(BranchBuilder builder, List<Leaf> leaves, int from) {
    for (int i = from; i < leaves.size(); i++) {
      Leaf next = leaves.get(i);
      byte[] separator = i == 0 ? new byte[0] : StoredLeaf.separator(leaves.get(i - 1), next);
      builder.add(separator, pager.create(next));
    }
    return builder;
  }

  /** Adds leaves after the last one, or in its place if that is empty. */
  void append(byte[] separator, boolean keepsLast, Branch leaves) {
    BranchBuilder all = new BranchBuilder(1);
    if (keepsLast) {
      Page last = root;
      Branch above = null;
      for (PageContent node = pager.read(root); node instanceof Branch branch; ) {
        above = branch;
        last = branch.child(branch.size() - 1);
        node = pages.child(branch, branch.size() - 1);
      }
      if (above == null) {
        all.add(new byte[0], last);
      } else {
        all.copy(above, above.size() - 1, above.size());
      }
    }
    replace(new KeyRange(separator, null), all.copy(leaves, 0, leaves.size()).build());
  }

  /** Ends the path. See {@link Splice#replace}. */
  void replace(KeyRange range, Branch leaves) {
    root = splice.replace(root, range, leaves);
    leaf = root;
    parent = null;
  }
}
