package io.packtree.internal.engine.cache;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One store's cached pages under a clock hand, and their charge to the budget. It is an array: with
 * links, each step would touch four cold pages and make work for the garbage collector.
 */
final class PageRing {
  private static final int FEWEST_SLOTS = 16;
  private static final int MOST_SPARED_IN_A_ROW = 16 << 10;

  private final MemoryBudget budget;
  private @Nullable Page[] slots = {};
  private int size;
  private int hand;
  private long chargedBytes;

  /** A circular queue, so that pages made in key order are also evicted and written in it. */
  private int[] emptySlots = {};

  private int firstEmpty;

  PageRing(MemoryBudget budget) {
    this.budget = budget;
  }

  long chargedBytes() {
    return chargedBytes;
  }

  void add(Page page, PageContent content) {
    if (size == slots.length) {
      resize();
    }
    page.content = content;
    page.mayGrow = content.level() > 0 || content instanceof SidePage;
    page.slot = emptySlots[firstEmpty];
    firstEmpty = (firstEmpty + 1) % slots.length;
    slots[page.slot] = page;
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
      slots[page.slot] = null;
      emptySlots[(firstEmpty + slots.length - size) % slots.length] = page.slot;
      size--;
      charge(page, 0);
    }
  }

  void dropAll() {
    Arrays.stream(slots).filter(Objects::nonNull).forEach(this::drop);
    resize();
  }

  /**
   * The next page that has gone unused for a whole lap, or null at the end of a lap. Where all are
   * in use, it soon settles for any leaf.
   */
  @Nullable Page nextCold() {
    for (int spared = 0; hand < slots.length; ) {
      Page page = slots[hand++];
      if (page == null) {
        continue;
      }
      if (page.mayGrow) {
        // It may have made handles for its children, or tables, since it was last charged.

        charge(page, page.cachedContent().heapBytes());
      }
      if (!page.referenced || (++spared > MOST_SPARED_IN_A_ROW && !page.mayGrow)) {
        return page;
      }
      page.referenced = false;
    }
    hand = 0;
    if (slots.length > 2 * slotsWanted()) {
      resize();
    }
    return null;
  }

  private int slotsWanted() {
    return size + size / 4 + FEWEST_SLOTS;
  }

  /**
   * Moves the pages to the front of a new array, in the order in which the hand would meet them.
   */
  private void resize() {
    @Nullable Page[] old = slots;
    slots = new Page[slotsWanted()];
    for (int i = 0, next = 0; i < old.length; i++) {
      Page page = old[(hand + i) % old.length];
      if (page != null) {
        page.slot = next++;
        slots[page.slot] = page;
      }
    }
    hand = 0;
    emptySlots = new int[slots.length];
    Arrays.setAll(emptySlots, slot -> slot);
    firstEmpty = size;
  }
}
