package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The one way in which a tree changes shape: neighbouring leaves give way to any number of others.
 * Going back up, each branch that has become too large is split, and each that has become too small
 * is joined with a neighbour. Needs the store's lock.
 */
final class Splice {
  private static final byte[] LEAST_KEY = {};
  private static final Branch NO_LEAVES = new BranchBuilder(1).build();

  private final CachedPages pages;
  private final Pager pager;
  private final TreeFormat format;

  Splice(CachedPages pages, TreeFormat format) {
    this.pages = pages;
    this.pager = pages.pager;
    this.format = format;
  }

  /**
   * Replaces every leaf that a key of the range would go to, and retires those that are not among
   * the new ones. The first new leaf takes the place of the first old one, whatever its separator.
   *
   * @return the tree's root
   */
  Page replace(Page root, KeyRange range, Branch leaves) {
    if (pager.read(root) instanceof Leaf) {
      retireLeaves(new BranchBuilder(1).add(LEAST_KEY, root).build(), 0, 0, leaves);
      return rootOver(leaves);
    }
    Page page = pager.makeWritable(root);
    Branch top = (Branch) pager.read(page);
    Branch changed = replace(top, LEAST_KEY, range, leaves);
    if (changed == null) {
      return page;
    }
    if (changed.size() >= 2 && format.pieces(changed) == 1) {
      pager.replace(page, changed);
      return page;
    }
    pager.retire(page);
    return rootOver(changed);
  }

  private Page rootOver(Branch top) {
    while (top.size() > 1) {
      BranchBuilder above = new BranchBuilder(top.level() + 1);
      addPieces(above, top, null);
      top = above.build();
    }
    if (top.size() == 0) {
      return pager.create(Leaf.empty());
    }
    Page root = top.child(0);
    while (root.peek() instanceof Branch lone && lone.size() == 1) {
      pager.retire(root);
      root = lone.child(0);
    }
    return root;
  }

  /**
   * Returns the children that a writable branch should have now, or null if it can stay as it is.
   *
   * @param leaves null in all but the first of the branches that the range reaches on a level
   */
  private @Nullable Branch replace(
      Branch branch, byte[] separator, KeyRange range, @Nullable Branch leaves) {
    int first = leaves == null || range.low() == null ? 0 : branch.childFor(range.low());
    int last = Math.max(first, branch.childBelow(range.high()));
    BranchBuilder result = new BranchBuilder(branch.level());
    if (branch.level() == 1) {
      Branch added = leaves == null ? NO_LEAVES : leaves;
      retireLeaves(branch, first, last, added);
      result.copy(separator, branch, first);
      result.copy(branch.separator(first, separator), added, added.size());
      return result.copy(branch, last + 1, branch.size()).build();
    }
    for (int i = first; i <= last; i++) {
      Branch child = (Branch) pages.writableChild(branch, i);
      Branch changed =
          replace(child, branch.separator(i, separator), range, i == first ? leaves : null);
      if (first == last && leaves != null && staysInPlace(branch.child(i), changed)) {
        return null;
      }
      if (i == first) {
        result.copy(separator, branch, first);
      }
      if (changed == null) {
        result.add(branch.separator(i, separator), branch.child(i));
      } else {
        addPieces(result, changed, branch.child(i));
      }
    }
    return joinSparseChildren(result.copy(branch, last + 1, branch.size()).build());
  }

  /** Gives a page its new content, if its parent need not know. */
  private boolean staysInPlace(Page page, @Nullable Branch changed) {
    if (changed == null) {
      return true;
    }
    boolean stays = !format.isSparse(changed) && format.pieces(changed) == 1;
    if (stays) {
      pager.replace(page, changed);
    }
    return stays;
  }

  /** Adds a branch as any number of children. The first gets the writable page, if there is one. */
  private int addPieces(BranchBuilder parent, Branch branch, @Nullable Page writable) {
    List<Branch> pieces = format.split(branch);
    for (Branch piece : pieces) {
      if (writable != null) {
        pager.replace(writable, piece);
      }
      parent.add(piece.separator(0), writable != null ? writable : pager.create(piece));
      writable = null;
    }
    if (writable != null) {
      pager.retire(writable);
    }
    return pieces.size();
  }

  private Branch joinSparseChildren(Branch parent) {
    for (int i = 0; parent.level() > 1 && parent.size() > 1 && i < parent.size(); ) {
      Page handle = parent.handle(i);
      if (handle == null || !(handle.peek() instanceof Branch child && format.isSparse(child))) {
        i++;
        continue;
      }
      int left = Math.min(i, parent.size() - 2);
      BranchBuilder joined = new BranchBuilder(parent.level() - 1);
      for (int member = left; member <= left + 1; member++) {
        Branch members = (Branch) pages.child(parent, member);
        joined.copy(parent.separator(member), members, members.size());
        pager.retire(parent.child(member));
      }
      BranchBuilder result = new BranchBuilder(parent.level()).copy(parent, 0, left);
      int pieces = addPieces(result, joinSparseChildren(joined.build()), null);
      parent = result.copy(parent, left + 2, parent.size()).build();
      i = pieces == 1 ? left : left + pieces;
    }
    return parent;
  }

  /** Leaves that were written together are retired as one, which takes far less memory. */
  private void retireLeaves(Branch parent, int first, int last, Branch successors) {
    Page stretch = null;
    for (int i = first; i <= last; i++) {
      Page leaf = parent.peek(i);
      if (successors.size() > 0 && leaf == successors.handle(0)) {
        continue;
      }
      if (leaf.peek() != null) {
        pager.retire(leaf);
        continue;
      }
      Extent joined =
          stretch != null && stretch.epoch() == leaf.epoch()
              ? stretch.storedExtent().joinedWith(leaf.storedExtent())
              : null;
      if (stretch != null && joined == null) {
        pager.retire(stretch);
      }
      stretch = joined == null ? leaf : new Page(leaf.epoch(), joined);
    }
    if (stretch != null) {
      pager.retire(stretch);
    }
  }
}
