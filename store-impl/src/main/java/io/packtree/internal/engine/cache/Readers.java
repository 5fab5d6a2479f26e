package io.packtree.internal.engine.cache;

import java.util.function.LongSupplier;

/** The pins of snapshots, which their users may forget to close. Needs the store's lock. */
public final class Readers {
  private final Pins pins;
  private final LongSupplier clockMs;

  /** What a snapshot keeps in memory besides pages. It must not refer to the snapshot. */
  public interface Holdings {
    /** Whether some of it is kept only for snapshots. */
    boolean areOutdated();

    void release();
  }

  public Readers(Pins pins, LongSupplier clockMs) {
    this.pins = pins;
    this.clockMs = clockMs;
  }

  /** Takes over a new pin, and keeps it for as long as {@code reader} is in use. */
  public void open(Pin pin, Object reader, Holdings holdings) {
    pin.isRead = true;
    pin.lease = new Lease(reader, holdings, clockMs.getAsLong());
  }

  public void close(Pin pin) {
    endLease(pin);
    pins.release(pin, "The iterator is closed");
  }

  private static void endLease(Pin pin) {
    if (pin.lease != null) {
      pin.lease.holdings.release();
      pin.lease = null;
    }
  }

  /** Ends every pin, and frees no page. */
  public void closeAll() {
    for (Pin pin : pins.all()) {
      pin.endReason = "The store is closed";
      endLease(pin);
    }
  }

  /**
   * Ends the pins of readers that were garbage collected, and of those that have kept old data
   * alive through {@code idleLimitMs} without a read. Streams holds on to every iterator that was
   * not closed, so the collector alone would never find them.
   *
   * @return how many were ended
   */
  public int endAbandoned(long idleLimitMs) {
    long nowMs = clockMs.getAsLong();
    int ended = 0;
    for (Pin pin : pins.all()) {
      Lease lease = pin.lease;
      if (lease == null) {
        continue;
      }
      if (pin.used) {
        pin.used = false;
        lease.lastUsedMs = nowMs;
      }
      boolean isCostly = pins.keepsRetiredPages(pin) || lease.holdings.areOutdated();
      if ((isCostly && nowMs - lease.lastUsedMs > idleLimitMs) || lease.reader.refersTo(null)) {
        pins.revoke(
            pin,
            "The iterator was closed as abandoned, after more than %d ms without a read"
                .formatted(idleLimitMs));
        endLease(pin);
        ended++;
      }
    }
    return ended;
  }

  /** Zero if no snapshot is open. */
  public long oldestAgeMs() {
    long nowMs = clockMs.getAsLong();
    return pins.all().stream()
        .mapToLong(pin -> pin.lease == null ? 0 : nowMs - pin.lease.createdMs)
        .max()
        .orElse(0);
  }
}
