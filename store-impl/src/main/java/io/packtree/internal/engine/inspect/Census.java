package io.packtree.internal.engine.inspect;

import io.packtree.internal.engine.btree.Branch;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.checkpoint.Root;
import io.packtree.internal.engine.checkpoint.Roots;
import io.packtree.internal.engine.dictionary.Tally;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.leaf.BlockUsage;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** The pages of some trees, counted by reading them all. */
public final class Census {
  private final Map<String, BlockUsage> byKeyFormat = new TreeMap<>();
  private final Decompressor decompressor;
  private final int dictionaries;
  private final long dictionaryBytes;
  private Tally longValues = Tally.ZERO;
  private int height;
  private long leaves;
  private long leafBytes;
  private long branches;
  private long branchBytes;

  /** Needs the store's lock. */
  Census(PageSource pages, Roots roots) {
    this.decompressor = pages;
    this.dictionaries = roots.dictionaries().size();
    this.dictionaryBytes =
        roots.dictionaries().values().stream()
            .mapToLong(page -> page.storedExtent().length())
            .sum();
    for (Root root : roots.trees()) {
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
      if (dictionaries > 0) {
        countLongValues(leaf);
      }
    }
  }

  private void countLongValues(Leaf leaf) {
    Entries entries = new Entries();
    for (int block = 0; block < leaf.blocks(); block++) {
      leaf.decode(block, entries);
      for (int i = 0; i < entries.size(); i++) {
        if (entries.hasLongValue(i)) {
          longValues =
              longValues.plus(
                  new Tally(entries.value(i, decompressor).length, entries.valueLength(i)));
        }
      }
    }
  }

  public int dictionaries() {
    return dictionaries;
  }

  public long dictionaryBytes() {
    return dictionaryBytes;
  }

  /** Counted only if there are dictionaries. */
  public Tally longValues() {
    return longValues;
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
