package io.packtree.internal.engine.cache;

import io.packtree.internal.engine.file.Extent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides how long pages live. Each pin starts a new epoch. When the tree stops using a page, it
 * retires it, and the newest pin that sees the page keeps it. When that pin ends, the next older
 * one that sees the page takes over, and if there is none, the page is freed. A long reader
 * therefore holds only its own pages, not all that were written since.
 */
public final class Pins {
  public static final long MAX_EPOCH = Long.MAX_VALUE / 2;

  private static final int PAGES_A_STEP = 256;

  private final Consumer<Page> free;

  /** Pins that have ended, and have yet to hand on some of their pages. */
  private final Queue<Pin> ended = new ArrayDeque<>();

  private long epoch;
  private @Nullable Pin newest;

  /** Pages up to this epoch may be in the hands of a reader whose pin was taken away. */
  private long revokedEpoch = -1;

  /** Pages up to this epoch must be copied to be changed. */
  private long sharedEpoch = -1;

  Pins(long epoch, Consumer<Page> free) {
    this.epoch = epoch;
    this.free = free;
  }

  /** The epoch of pages that are made now. */
  public long epoch() {
    return epoch;
  }

  boolean isShared(Page page) {
    return page.epoch <= sharedEpoch;
  }

  /** Whether a reader could have the page's content in its hands. */
  boolean mayBeRead(Page page) {
    for (Pin pin = newest; pin != null && pin.epoch >= page.epoch; pin = pin.older) {
      if (pin.isRead) {
        return true;
      }
    }
    return page.epoch <= revokedEpoch;
  }

  /** Pins the pages that are live now. */
  public Pin pin() {
    Pin pin = new Pin(epoch++);
    pin.older = newest;
    if (newest != null) {
      newest.newer = pin;
    }
    newest = pin;
    sharedEpoch = pin.epoch;
    return pin;
  }

  /** The same for a holder that reads them without the store's lock. */
  public Pin pinToRead() {
    Pin pin = pin();
    pin.isRead = true;
    return pin;
  }

  /** Pins the same pages as {@code original}, for a lifetime of its own. */
  public Pin duplicate(Pin original) {
    Pin pin = new Pin(original.epoch);
    pin.newer = original;
    pin.older = original.older;
    if (original.older != null) {
      original.older.newer = pin;
    }
    original.older = pin;
    return pin;
  }

  void retire(Page page) {
    page.retired = true;
    leaveWith(newest, page);
  }

  private void leaveWith(@Nullable Pin pin, Page page) {
    if (pin != null && page.epoch <= pin.epoch) {
      page.nextRetired = pin.retired;
      pin.retired = page;
    } else {
      page.nextRetired = null;
      free.accept(page);
    }
  }

  boolean keepsRetiredPages(Pin pin) {
    return pin.retired != null;
  }

  /** Hands on the first of the pin's pages. The rest is left to {@link #handOnSome}. */
  public void release(Pin pin, String reason) {
    if (pin.endReason != null) {
      return;
    }
    pin.endReason = reason;
    Pin older = pin.older;
    if (older != null) {
      older.newer = pin.newer;
    }
    if (pin.newer != null) {
      pin.newer.older = older;
    } else {
      newest = older;
    }
    sharedEpoch = Math.max(revokedEpoch, newest == null ? -1 : newest.epoch);
    pin.older = null;
    pin.newer = null;
    handOn(pin, older);
    if (pin.retired != null) {
      ended.add(pin);
    }
  }

  /** Releases a pin whose reader might be in the middle of a page. */
  void revoke(Pin pin, String reason) {
    revokedEpoch = Math.max(revokedEpoch, pin.epoch);
    release(pin, reason);
  }

  boolean hasEnded() {
    return !ended.isEmpty();
  }

  /** A bounded step of what ended pins have left to do. Returns whether there was any. */
  public boolean handOnSome() {
    Pin pin = ended.peek();
    if (pin == null) {
      return false;
    }
    Pin heir = newest;
    while (heir != null && heir.epoch > pin.epoch) {
      heir = heir.older;
    }
    handOn(pin, heir);
    if (pin.retired == null) {
      ended.remove();
    }
    return true;
  }

  private void handOn(Pin pin, @Nullable Pin heir) {
    for (int i = 0; i < PAGES_A_STEP && pin.retired != null; i++) {
      Page page = pin.retired;
      pin.retired = page.nextRetired;
      leaveWith(heir, page);
    }
  }

  /** Newest first. */
  List<Pin> all() {
    List<Pin> all = new ArrayList<>();
    for (Pin pin = newest; pin != null; pin = pin.older) {
      all.add(pin);
    }
    return all;
  }

  /** Visits the extents that the live trees no longer use, and that are not free yet. */
  public void forEachRetiredExtent(Consumer<Extent> action) {
    List<Pin> holders = all();
    holders.addAll(ended);
    for (Pin pin : holders) {
      for (Page page = pin.retired; page != null; page = page.nextRetired) {
        if (page.extent != null) {
          action.accept(page.extent);
        }
      }
    }
  }
}
