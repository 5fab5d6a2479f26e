package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.List;
import java.util.Map;

/** The pages of the live trees, read through the cache. Needs the store's lock. */
public final class CachedPages extends PageSource {
  public CachedPages(Pager pager, Map<Integer, Page> dictionaries) {
    super(pager, dictionaries);
  }

  public void setDictionaries(Map<Integer, Page> byId) {
    dictionaries = byId;
  }

  @Override
  PageContent read(Page page) {
    return pager.read(page);
  }

  @Override
  public PageContent child(Branch parent, int index) {
    return accept(parent, pager.read(parent.child(index)));
  }

  @Override
  Leaf leafToSearch(Branch parent, int index) {
    return parent.isCached(index)
        ? (Leaf) accept(parent, pager.read(parent.child(index)))
        : missingLeaf(parent, index);
  }

  private Leaf missingLeaf(Branch parent, int index) {
    Extent extent = parent.peek(index).storedExtent();
    return (Leaf)
        (pager.admits(extent) ? child(parent, index) : accept(parent, pager.readOnce(extent)));
  }

  @Override
  List<PageContent> readAhead(Branch parent, int index, int step, int most) {
    return List.of();
  }

  /** The parent must be writable. */
  PageContent writableChild(Branch parent, int index) {
    PageContent child = child(parent, index);
    if (pager.isWritable(parent.child(index))) {
      return child;
    }
    parent.setChild(index, pager.makeWritable(parent.child(index)));
    return pager.read(parent.child(index));
  }
}
