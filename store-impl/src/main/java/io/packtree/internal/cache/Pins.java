package io.packtree.internal.cache;

import io.packtree.internal.file.Extent;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides how long pages live. Each pin starts a new epoch. A page that the tree retires waits with
 * the newest pin that sees it, passes to the next older one when that ends, and is freed once none
 * is left. A long reader therefore holds only its own pages, not all that were written since.
 */
public final class Pins {
  public static final long MAX_EPOCH = Long.MAX_VALUE / 2;

  private final Consumer<Page> free;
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

  long epoch() {
    return epoch;
  }

  boolean isShared(Page page) {
    return page.epoch <= sharedEpoch;
  }

  /** Whether a reader could have the page's content in its hands. */
  boolean mayBeRead(Page page) {
    for (Pin pin = newest; pin != null && pin.epoch >= page.epoch; pin = pin.older) {
      if (pin.reader != null) {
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
    for (Page page = pin.retired; page != null; ) {
      Page next = page.nextRetired;
      leaveWith(older, page);
      page = next;
    }
    pin.retired = null;
    pin.older = null;
    pin.newer = null;
  }

  /** Releases a pin whose reader might be in the middle of a page. */
  public void revoke(Pin pin, String reason) {
    revokedEpoch = Math.max(revokedEpoch, pin.epoch);
    release(pin, reason);
  }

  /** Newest first. */
  public List<Pin> all() {
    List<Pin> all = new ArrayList<>();
    for (Pin pin = newest; pin != null; pin = pin.older) {
      all.add(pin);
    }
    return all;
  }

  /** Visits the extents that are kept only for pins older than the given epoch. */
  public void forEachExtentRetiredBefore(long epoch, Consumer<Extent> action) {
    for (Pin pin = newest; pin != null; pin = pin.older) {
      for (Page page = pin.epoch < epoch ? pin.retired : null;
          page != null;
          page = page.nextRetired) {
        if (page.extent != null) {
          action.accept(page.extent);
        }
      }
    }
  }
}
