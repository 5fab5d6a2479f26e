package io.packtree.internal.checkpoint;

import io.packtree.internal.cache.Pin;
import io.packtree.internal.cache.Pins;
import java.lang.ref.WeakReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The pins of snapshots, which their users may forget to close. Needs the store's lock. */
public final class Readers {
  private final Pins pins;
  private final Checkpointer checkpointer;
  private final LongSupplier clockMs;

  /** Stands in for the pin of the last commit, until the next one. */
  private @Nullable Pin restored;

  Readers(Pins pins, Checkpointer checkpointer, LongSupplier clockMs) {
    this.pins = pins;
    this.checkpointer = checkpointer;
    this.clockMs = clockMs;
  }

  /** Pins the live pages, or those of the last commit, for as long as {@code reader} is in use. */
  public Pin open(Object reader, boolean ofLastCommit) {
    Pin committed = restored != null ? restored : checkpointer.latestPin();
    Pin pin = ofLastCommit ? pins.duplicate(committed) : pins.pin();
    pin.reader = new WeakReference<>(reader);
    pin.createdMs = clockMs.getAsLong();
    pin.lastUsedMs = pin.createdMs;
    return pin;
  }

  /** Until the next commit, readers of the last one get the pages that are live now. */
  public void regardLivePagesAsCommitted() {
    restored = pins.pin();
  }

  void committed() {
    if (restored != null) {
      close(restored);
      restored = null;
    }
  }

  public void close(Pin pin) {
    pins.release(pin, "The iterator is closed");
  }

  /**
   * Ends the pins of readers that were garbage collected, and of those that have kept old pages
   * alive through {@code idleLimitMs} without a read. Streams holds on to every iterator that was
   * not closed, so the collector alone would never find them.
   *
   * @return how many were ended
   */
  public int endAbandoned(long idleLimitMs) {
    long nowMs = clockMs.getAsLong();
    int ended = 0;
    for (Pin pin : pins.all()) {
      if (pin.used) {
        pin.used = false;
        pin.lastUsedMs = nowMs;
      }
      boolean idle = pin.retired != null && nowMs - pin.lastUsedMs > idleLimitMs;
      if (pin.reader != null && (idle || pin.reader.refersTo(null))) {
        pins.revoke(
            pin,
            "The iterator was closed as abandoned, after more than %d ms without a read"
                .formatted(idleLimitMs));
        ended++;
      }
    }
    return ended;
  }

  /** Zero if no snapshot is open. */
  public long oldestAgeMs() {
    long nowMs = clockMs.getAsLong();
    return pins.all().stream()
        .filter(pin -> pin.reader != null)
        .mapToLong(pin -> nowMs - pin.createdMs)
        .max()
        .orElse(0);
  }
}
