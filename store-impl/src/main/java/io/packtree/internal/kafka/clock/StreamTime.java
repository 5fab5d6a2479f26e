package io.packtree.internal.kafka.clock;

/**
 * The time by which a window or session store expires its entries: the latest that was written or
 * restored in this run. The DSL forgets its own stream time at a restart and then accepts late
 * records again, so a store that remembered would hide the windows that those records belong to.
 *
 * <p>One thread changes it, and any may read it.
 */
public final class StreamTime {
  private static final long NONE = -1;

  private volatile long nowMs = NONE;
  private volatile long committedMs = NONE;
  private volatile long latestEntryMs;

  public StreamTime(long latestEntryMs) {
    this.latestEntryMs = latestEntryMs;
  }

  /** It is -1 until the first write or restore. */
  public long nowMs() {
    return nowMs;
  }

  public long committedMs() {
    return committedMs;
  }

  /** No entry of this run or an earlier one is later. It tells scans where to stop. */
  public long latestEntryMs() {
    return latestEntryMs;
  }

  /** Must come before an entry of that time is stored. */
  public void noteEntry(long timeMs) {
    if (timeMs > latestEntryMs) {
      latestEntryMs = timeMs;
    }
  }

  public void advanceTo(long timeMs) {
    if (timeMs > nowMs) {
      noteEntry(timeMs);
      nowMs = timeMs;
    }
  }

  /** Follows each commit, and each restore: what was restored is committed data too. */
  public void markCommitted() {
    committedMs = nowMs;
  }
}
