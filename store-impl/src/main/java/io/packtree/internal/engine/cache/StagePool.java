package io.packtree.internal.engine.cache;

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
  private final AtomicLong frozenBytes = new AtomicLong();
  private final AtomicInteger frozen = new AtomicInteger();
  private final AtomicLong outdatedBytes = new AtomicLong();

  StagePool(MemoryBudget budget) {
    this.budget = budget;
  }

  /** Accounts for a stage that takes writes. A size of 0 means that there is none. */
  public void resizeFilling(long oldBytes, long newBytes) {
    filling.addAndGet(Long.signum(newBytes) - Long.signum(oldBytes));
    fillingBytes.addAndGet(newBytes - oldBytes);
  }

  /** The same for one that takes no more, and waits to be written. */
  public void resizeFrozen(long oldBytes, long newBytes) {
    frozen.addAndGet(Long.signum(newBytes) - Long.signum(oldBytes));
    frozenBytes.addAndGet(newBytes - oldBytes);
  }

  /**
   * Each snapshot keeps the stage that it was taken of. The more they keep, the smaller new stages
   * are, so that all of them stay within two pools and a small part for each.
   */
  private long poolBytes() {
    long whole = budget.limitBytes() / 3;
    return Math.max(whole / 64, whole - outdatedBytes.get() / 2);
  }

  /**
   * What a stage of this size may grow to: all that is free, and at least a part of an even share.
   */
  public long allowance(long currentBytes) {
    long pool = poolBytes();
    long free = pool - fillingBytes.get() - Math.max(0, frozenBytes.get() - pool);
    long least =
        isBacklogged()
            ? pool / 8 / (filling.get() + frozen.get() + 1)
            : pool / 2 / Math.max(1, filling.get());
    return Math.max(SMALLEST_BYTES, Math.min(LARGEST_BYTES, Math.max(least, currentBytes + free)));
  }

  /** Whether the frozen stages of all stores hold more than one store's alone ever would. */
  public boolean isBacklogged() {
    return frozenBytes.get() > poolBytes() * 3 / 2;
  }

  /** Accounts for stages that only snapshots still read. */
  public void chargeOutdated(long bytes) {
    outdatedBytes.addAndGet(bytes);
  }
}
