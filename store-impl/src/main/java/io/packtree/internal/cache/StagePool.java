package io.packtree.internal.cache;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** The part of a budget that the stages of all stores may take: their buffers for writes. */
public final class StagePool {
  /** Granted whatever the budget says, so that every store can make progress. */
  private static final long SMALLEST_BYTES = 4 << 10;

  private static final long LARGEST_BYTES = 64 << 20;

  private final MemoryBudget budget;
  private final AtomicLong fillingBytes = new AtomicLong();
  private final AtomicInteger filling = new AtomicInteger();
  private final AtomicLong outdatedBytes = new AtomicLong();

  StagePool(MemoryBudget budget) {
    this.budget = budget;
  }

  /** Accounts for a stage that takes writes. A size of 0 means that there is none. */
  public void resizeFilling(long oldBytes, long newBytes) {
    filling.addAndGet(Long.signum(newBytes) - Long.signum(oldBytes));
    fillingBytes.addAndGet(newBytes - oldBytes);
  }

  /** What a stage of this size may grow to: all that is free, and at least half an even share. */
  public long allowance(long currentBytes) {
    long pool = budget.limitBytes() / 3;
    long share = pool / Math.max(1, filling.get());
    long allowed = Math.max(share / 2, currentBytes + pool - fillingBytes.get());
    return Math.max(SMALLEST_BYTES, Math.min(LARGEST_BYTES, allowed));
  }

  /** Accounts for stages that only snapshots still read. */
  public void chargeOutdated(long bytes) {
    outdatedBytes.addAndGet(bytes);
  }

  /** Whether snapshots keep so much that new ones should not get to keep more. */
  public boolean hasTooMuchOutdated() {
    return outdatedBytes.get() > budget.limitBytes() / 2;
  }
}
