package io.packtree.internal.engine.btree;

import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.cache.Pin;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The pages that a pin keeps, read without waiting for the store's lock. */
public final class PinnedPages extends PageSource {
  /** A reader that misses more leaves than this is scanning, and would only flush the cache. */
  private static final int LEAVES_WORTH_CACHING = 16;

  private final Pin pin;
  private final boolean cachesLeaves;
  private int leavesMissed;

  /** The cache may not take a dictionary when it is offered, and every value needs one. */
  private volatile Map<Page, PageContent> dictionariesRead = Map.of();

  private PinnedPages(Pager pager, Pin pin, Map<Integer, Page> dictionaries, boolean cachesLeaves) {
    super(pager, dictionaries);
    this.pin = pin;
    this.cachesLeaves = cachesLeaves;
  }

  public static PinnedPages forSnapshot(Pager pager, Pin pin, Map<Integer, Page> dictionaries) {
    return new PinnedPages(pager, pin, dictionaries, true);
  }

  /** For background work, which caches no leaves. */
  public static PinnedPages forStep(Pager pager, Pin pin, Map<Integer, Page> dictionaries) {
    return new PinnedPages(pager, pin, dictionaries, false);
  }

  @Override
  PageContent read(Page page) {
    PageContent content = page.touch();
    if (content == null) {
      content = load(page);
    }
    return content;
  }

  private PageContent load(Page page) {
    PageContent content = pager.readPinned(page.storedExtent(), pin);
    pager.offer(() -> page, content, pin);
    return content;
  }

  @Override
  PageContent readDictionary(Page page) {
    PageContent known = page.touch();
    known = known != null ? known : dictionariesRead.get(page);
    if (known == null) {
      known = read(page);
      Map<Page, PageContent> more = new HashMap<>(dictionariesRead);
      more.put(page, known);
      dictionariesRead = more;
    }
    return known;
  }

  @Override
  public PageContent child(Branch parent, int index) {
    Page page = parent.handle(index);
    PageContent content = page == null ? null : page.touch();
    return accept(parent, content != null ? content : load(parent, index));
  }

  private PageContent load(Branch parent, int index) {
    Page page = parent.peek(index);
    // The store may have cached the page meanwhile, and one that is not on disk always is.
    PageContent cached = page.touch();
    if (cached != null) {
      return cached;
    }
    Extent extent = page.storedExtent();
    PageContent content = pager.readPinned(extent, pin);
    if (parent.level() > 1 || admitsLeaf(extent)) {
      pager.offer(() -> parent.child(index), content, pin);
    }
    return content;
  }

  private boolean admitsLeaf(Extent extent) {
    leavesMissed = Math.min(leavesMissed + 1, LEAVES_WORTH_CACHING);
    return cachesLeaves
        && (leavesMissed < LEAVES_WORTH_CACHING ? pager.admits(extent) : pager.hasRoomFor(extent));
  }

  @Override
  Leaf leafToSearch(Branch parent, int index) {
    return (Leaf) child(parent, index);
  }

  @Override
  List<PageContent> readAhead(Branch parent, int index, int step, int most) {
    List<Extent> extents = new ArrayList<>();
    for (int i = index; i >= 0 && i < parent.size() && extents.size() < most; i += step) {
      Page page = parent.peek(i);
      if (page.peek() != null) {
        break;
      }
      extents.add(page.storedExtent());
    }
    List<PageContent> leaves = extents.size() < 2 ? List.of() : pager.readAheadPinned(extents, pin);
    for (int i = 0; i < leaves.size(); i++) {
      int slot = index + i * step;
      accept(parent, leaves.get(i));
      if (cachesLeaves && pager.hasRoomFor(extents.get(i))) {
        pager.offer(() -> parent.child(slot), leaves.get(i), pin);
      }
    }
    return leaves;
  }
}
