package io.packtree.internal.btree;

import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.PageContent;
import io.packtree.internal.cache.Pager;
import io.packtree.internal.file.MalformedException;
import io.packtree.internal.leaf.Leaf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a tree's pages: as they are, under the store's lock; a subclass may do without it. */
public class PageSource {
  public final Pager pager;

  public PageSource(Pager pager) {
    this.pager = pager;
  }

  public static PageContent decode(byte[] bytes, int length) {
    return switch (length == 0 ? 0 : bytes[0]) {
      case Leaf.KIND -> Leaf.decode(bytes, length);
      case Branch.KIND -> Branch.decode(bytes, length);
      default -> throw new MalformedException("a page is of an unknown kind");
    };
  }

  public PageContent read(Page page) {
    return pager.read(page);
  }

  /** The contents of some of the first pages, or of none, if reading them together saves time. */
  public List<PageContent> readAhead(List<Page> pages) {
    return pager.readAhead(pages);
  }

  public final PageContent child(Branch parent, int index) {
    return checkLevel(parent, read(parent.child(index)));
  }

  /** Levels fall by one at each step, so no descent can go on for ever. */
  final PageContent checkLevel(Branch parent, PageContent child) {
    if (Branch.levelOf(child) != parent.level() - 1) {
      throw pager.damaged(new MalformedException("a page lies at the wrong level"));
    }
    return child;
  }

  /** The value in one tree, which may be a tombstone, or null. */
  public final byte @Nullable [] get(Page root, byte[] key) {
    PageContent node = read(root);
    while (node instanceof Branch branch) {
      node = child(branch, branch.childFor(key));
    }
    return ((Leaf) node).get(key);
  }
}
