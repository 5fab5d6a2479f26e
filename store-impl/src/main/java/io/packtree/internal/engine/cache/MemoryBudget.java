package io.packtree.internal.engine.cache;

import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.WriteQueue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The heap that a set of stores share for pages and stages. Whoever finds it overdrawn turns one
 * clock hand over all the stores' pages, so memory goes to the stores that use it.
 */
public final class MemoryBudget implements WriteQueue.Budget {
  /** The budget of all stores in this JVM. */
  public static final MemoryBudget SHARED = new MemoryBudget(Runtime.getRuntime().maxMemory() / 4);

  /** A lap to finish the current one, one to clear the marks, and one to evict. */
  private static final int LAPS_TO_EVICT_ANYTHING = 3;

  private static final long LARGEST_QUEUE_RESERVE_BYTES = 2 << 20;

  interface Tenant {
    /** Evicts a few cold pages, never waiting. Returns false when the hand should move on. */
    boolean evictSome(long bytes);

    /** What the store would take if all of it were cached. */
    long dataBytes();
  }

  private final long defaultLimitBytes;
  private final Map<Tenant, OptionalLong> requestedLimits = new LinkedHashMap<>();
  private final StagePool stages = new StagePool(this);
  private final AtomicLong usedBytes = new AtomicLong();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final AtomicInteger hand = new AtomicInteger();
  private volatile List<Tenant> tenants = List.of();
  private volatile long limitBytes;
  private volatile RecentMisses recentMisses;

  public MemoryBudget(long defaultLimitBytes) {
    this.defaultLimitBytes = defaultLimitBytes;
    this.limitBytes = defaultLimitBytes;
    this.recentMisses = new RecentMisses(defaultLimitBytes);
  }

  /** The smallest limit that an open store has asked for, or else the default. */
  public long limitBytes() {
    return limitBytes;
  }

  public long usedBytes() {
    return usedBytes.get() + queuedBytes.get();
  }

  public StagePool stages() {
    return stages;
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
    long limit =
        requestedLimits.values().stream()
            .flatMapToLong(OptionalLong::stream)
            .min()
            .orElse(defaultLimitBytes);
    if (limit != limitBytes) {
      limitBytes = limit;
      recentMisses = new RecentMisses(limit);
    }
  }

  public void charge(long bytes) {
    usedBytes.addAndGet(bytes);
  }

  /**
   * Whether a store of this size can stay in memory if no other gets more than it does. A third is
   * left over for the copies that commits keep, and for stages.
   */
  boolean hasShareFor(long dataBytes) {
    long wanted = 0;
    for (Tenant tenant : tenants) {
      wanted += Math.min(dataBytes, tenant.dataBytes());
    }
    return wanted <= limitBytes / 3 * 2;
  }

  long shareOf(long dataBytes) {
    List<Tenant> all = tenants;
    double totalBytes = 1;
    for (Tenant tenant : all) {
      totalBytes += (double) tenant.dataBytes();
    }
    return Math.max(
        limitBytes / Math.max(1, all.size()), (long) (dataBytes / totalBytes * limitBytes));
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

  boolean isRepeatedMiss(Extent extent) {
    return recentMisses.isRepeat(extent);
  }

  boolean isOverdrawn() {
    return !hasRoomFor(0);
  }

  long evictionBytes() {
    return Math.min(WriteQueue.BATCH_BYTES, limitBytes / 16);
  }

  /** Evicts until the budget holds, until it has taken so much, or until no more can be had. */
  void reclaim(long mostBytes) {
    List<Tenant> all = tenants;
    long evictionBytes = evictionBytes();
    int moves = LAPS_TO_EVICT_ANYTHING * all.size();
    for (long left = mostBytes; left > 0 && moves > 0 && isOverdrawn(); ) {
      int at = hand.get();
      if (all.get(Math.floorMod(at, all.size())).evictSome(evictionBytes)) {
        left -= evictionBytes + 1;
      } else {
        hand.compareAndSet(at, at + 1);
        moves--;
      }
    }
  }
}
