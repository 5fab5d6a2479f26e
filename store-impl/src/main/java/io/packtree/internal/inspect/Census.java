package io.packtree.internal.inspect;

import io.packtree.internal.btree.Branch;
import io.packtree.internal.btree.PageSource;
import io.packtree.internal.cache.PageContent;
import io.packtree.internal.checkpoint.Root;
import io.packtree.internal.leaf.BlockUsage;
import io.packtree.internal.leaf.Leaf;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The pages of some trees, counted by reading them all. */
public final class Census {
  private final Map<String, BlockUsage> byKeyFormat = new TreeMap<>();
  private int height;
  private long leaves;
  private long leafBytes;
  private long branches;
  private long branchBytes;

  /** Needs the store's lock. */
  Census(PageSource pages, List<Root> roots) {
    for (Root root : roots) {
      PageContent top = pages.root(root.page());
      height = Math.max(height, top.level() + 1);
      count(pages, top);
      branchBytes += root.filter() == null ? 0 : root.filter().storedExtent().length();
    }
  }

  private void count(PageSource pages, PageContent node) {
    if (node instanceof Branch branch) {
      branches++;
      branchBytes += branch.encode().limit();
      for (int i = 0; i < branch.size(); i++) {
        count(pages, pages.child(branch, i));
        pages.pager.evictToBudget();
      }
    } else {
      Leaf leaf = (Leaf) node;
      leaves++;
      leafBytes += leaf.length();
      BlockUsage.tally(leaf, byKeyFormat);
    }
  }

  /** The levels of the tallest tree, leaves included. */
  public int height() {
    return height;
  }

  public long leaves() {
    return leaves;
  }

  public long leafBytes() {
    return leafBytes;
  }

  public long branches() {
    return branches;
  }

  /** With all filters. */
  public long branchBytes() {
    return branchBytes;
  }

  public Map<String, BlockUsage> byKeyFormat() {
    return Collections.unmodifiableMap(byKeyFormat);
  }
}
