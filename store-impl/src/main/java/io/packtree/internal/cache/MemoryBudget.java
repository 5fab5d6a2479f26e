package io.packtree.internal.cache;

import io.packtree.internal.file.WriteQueue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The heap that a set of stores share for pages and write buffers. Whoever finds it overdrawn turns
 * one clock hand over all the stores' pages, so memory goes to the stores that use it.
 */
public final class MemoryBudget implements WriteQueue.Budget {
  /** The budget of all stores in this JVM. */
  public static final MemoryBudget SHARED = new MemoryBudget(Runtime.getRuntime().maxMemory() / 4);

  /** A lap to finish the current one, one to clear the marks, and one to evict. */
  private static final int LAPS_TO_EVICT_ANYTHING = 3;

  private static final long LARGEST_QUEUE_RESERVE_BYTES = 2 << 20;

  interface Tenant {
    /** Evicts a few cold pages, never waiting. Returns false when the hand should move on. */
    boolean sweep();
  }

  private final long defaultLimitBytes;
  private final Map<Tenant, OptionalLong> requestedLimits = new LinkedHashMap<>();
  private final AtomicLong usedBytes = new AtomicLong();
  private final AtomicLong bufferBytes = new AtomicLong();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final AtomicInteger buffers = new AtomicInteger();
  private final AtomicInteger hand = new AtomicInteger();
  private volatile List<Tenant> tenants = List.of();
  private volatile long limitBytes;

  public MemoryBudget(long defaultLimitBytes) {
    this.defaultLimitBytes = defaultLimitBytes;
    this.limitBytes = defaultLimitBytes;
  }

  /** The smallest limit that an open store has asked for, or else the default. */
  public long limitBytes() {
    return limitBytes;
  }

  public long usedBytes() {
    return usedBytes.get() + queuedBytes.get();
  }

  synchronized void join(Tenant tenant, OptionalLong requestedLimit) {
    requestedLimits.put(tenant, requestedLimit);
    tenantsChanged();
  }

  synchronized void leave(Tenant tenant) {
    requestedLimits.remove(tenant);
    tenantsChanged();
  }

  private void tenantsChanged() {
    tenants = List.copyOf(requestedLimits.keySet());
    limitBytes =
        requestedLimits.values().stream()
            .flatMapToLong(OptionalLong::stream)
            .min()
            .orElse(defaultLimitBytes);
  }

  void charge(long bytes) {
    usedBytes.addAndGet(bytes);
  }

  /** Accounts for a write buffer that changes size. A size of 0 means that there is none. */
  public void resizeBuffer(long oldBytes, long newBytes) {
    buffers.addAndGet(Long.signum(newBytes) - Long.signum(oldBytes));
    bufferBytes.addAndGet(newBytes - oldBytes);
    charge(newBytes - oldBytes);
  }

  /** What a write buffer of this size may grow to, or should shrink to: all share a third. */
  public long bufferAllowance(long currentBytes) {
    long pool = limitBytes / 3;
    long fairShare = pool / Math.max(1, buffers.get());
    return Math.min(fairShare, currentBytes + Math.max(0, pool - bufferBytes.get()));
  }

  @Override
  public void chargeQueue(long bytes) {
    queuedBytes.addAndGet(bytes);
  }

  @Override
  public boolean queuesAreFull() {
    return queuedBytes.get() > queueReserveBytes();
  }

  /** Set aside for pages that have been evicted, but not yet written. */
  private long queueReserveBytes() {
    return Math.min(LARGEST_QUEUE_RESERVE_BYTES, limitBytes / 32);
  }

  boolean hasRoomFor(long bytes) {
    return usedBytes.get() + bytes <= limitBytes - queueReserveBytes();
  }

  boolean isOverdrawn() {
    return !hasRoomFor(0);
  }

  /** Evicts until the budget holds, or until nothing more can be had right now. */
  void reclaim() {
    List<Tenant> all = tenants;
    for (int moves = LAPS_TO_EVICT_ANYTHING * all.size(); moves > 0 && isOverdrawn(); ) {
      int at = hand.get();
      if (!all.get(Math.floorMod(at, all.size())).sweep()) {
        hand.compareAndSet(at, at + 1);
        moves--;
      }
    }
  }
}
