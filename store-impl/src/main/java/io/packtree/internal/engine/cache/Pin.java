package io.packtree.internal.engine.cache;

import io.packtree.internal.engine.file.ClosedException;
import org.jspecify.annotations.Nullable;

/** A claim on every page that was live at one moment: none of them is changed or freed. */
public final class Pin {
  public final long epoch;

  @Nullable Pin older;
  @Nullable Pin newer;

  /** The retired pages of which this is the newest pin that sees them. */
  @Nullable Page retired;

  /** Whether its holder reads cached pages. A commit only keeps them on disk. */
  boolean isRead;

  /** Set for the pin of a snapshot, which its user may abandon. */
  @Nullable Lease lease;

  volatile boolean used;
  volatile @Nullable String endReason;

  Pin(long epoch) {
    this.epoch = epoch;
  }

  /** Throws unless the pin still holds, and notes that its reader is alive. */
  public void check() {
    String reason = endReason;
    if (reason != null) {
      throw new ClosedException(reason);
    }
    if (!used) {
      used = true;
    }
  }
}
