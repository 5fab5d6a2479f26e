package io.packtree.internal.storage;

import org.jspecify.annotations.Nullable;

/** One store's cached pages in second-chance order, and their charge to the budget. */
final class PageRing {
  private final MemoryBudget budget;
  private final Page anchor = new Page(0, null);
  private int size;
  private long chargedBytes;
  private int visitsLeftInLap;

  PageRing(MemoryBudget budget) {
    this.budget = budget;
  }

  long chargedBytes() {
    return chargedBytes;
  }

  void add(Page page, PageContent content) {
    page.content = content;
    link(page);
    size++;
    charge(page, content.heapBytes());
  }

  void charge(Page page, int bytes) {
    int difference = bytes - page.chargedBytes;
    if (difference != 0) {
      page.chargedBytes = bytes;
      chargedBytes += difference;
      budget.charge(difference);
    }
  }

  /** Forgets the page's content, if it has any. */
  void drop(Page page) {
    if (page.content != null) {
      page.content = null;
      unlink(page);
      size--;
      charge(page, 0);
    }
  }

  void dropAll() {
    while (size > 0) {
      drop(anchor.newer);
    }
  }

  /** The next page that has gone unused for a whole lap, or null at the end of a lap. */
  @Nullable Page nextCold() {
    for (visitsLeftInLap = Math.min(visitsLeftInLap, size); visitsLeftInLap > 0; ) {
      visitsLeftInLap--;
      Page page = anchor.newer;
      unlink(page);
      link(page);
      if (!page.referenced) {
        return page;
      }
      page.referenced = false;
    }
    visitsLeftInLap = size;
    return null;
  }

  private void link(Page page) {
    page.older = anchor.older;
    page.newer = anchor;
    anchor.older.newer = page;
    anchor.older = page;
  }

  private static void unlink(Page page) {
    page.older.newer = page.newer;
    page.newer.older = page.older;
    page.older = page;
    page.newer = page;
  }
}
