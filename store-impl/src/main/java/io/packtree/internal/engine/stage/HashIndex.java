package io.packtree.internal.engine.stage;

import io.packtree.internal.engine.filter.BloomFilter;
import io.packtree.internal.engine.jvm.Prefetch;

/** Finds the newest entry of a key in a {@link Log}. Guarded by the store's lock. */
final class HashIndex {
  static final int ABSENT = -1;
  static final int FEWEST_SLOTS = 16;

  /** Only keys that were made to collide get this far. */
  private static final int LONGEST_PROBE = 512;

  /** So many slots are fetched side by side, which hides the wait for each. */
  private static final int GROUP_ENTRIES = 64;

  private final Log log;

  /** Half of the key's hash above the address plus one, or 0. Probing is linear. */
  private long[] slots = new long[1];

  private int keys;

  private boolean isClogged;

  HashIndex(Log log) {
    this.log = log;
  }

  int slotCount() {
    return slots.length;
  }

  int keys() {
    return keys;
  }

  boolean isClogged() {
    return isClogged;
  }

  /** Where the key is, or where it belongs. */
  int slotOf(byte[] bytes, int keyAt, int keyLength, long hash) {
    int mask = slots.length - 1;
    int tag = (int) (hash >>> Integer.SIZE);
    for (int probe = 0; ; probe++) {
      int slot = (tag + probe) & mask;
      long found = slots[slot];
      if (found == 0
          || (tagOf(found) == tag && log.hasKey(addressAt(slot), bytes, keyAt, keyLength))) {
        isClogged |= probe > LONGEST_PROBE;
        return slot;
      }
    }
  }

  private static int tagOf(long slot) {
    return (int) (slot >>> Integer.SIZE);
  }

  int addressAt(int slot) {
    return (int) slots[slot] - 1;
  }

  void set(int slot, long hash, int address) {
    keys += slots[slot] == 0 ? 1 : 0;
    slots[slot] = entryOf(hash, address);
  }

  private static long entryOf(long hash, int address) {
    return (hash >>> Integer.SIZE << Integer.SIZE) | (address + 1);
  }

  boolean isFull() {
    return 2 * keys > slots.length - 2;
  }

  /** At most half of the slots are in use. */
  static int slotsFor(int keys) {
    return Math.max(FEWEST_SLOTS, 2 * Integer.highestOneBit(2 * Math.max(1, keys) - 1));
  }

  /** Makes room for so many keys. */
  void reserve(int wanted, int fewestSlots) {
    if (slotsFor(wanted) > slots.length) {
      long[] old = slots;
      slots = new long[Math.max(fewestSlots, slotsFor(wanted))];
      for (long entry : old) {
        if (entry != 0) {
          insert(entry);
        }
      }
    }
  }

  /** Indexes some of the log's entries. It needs room for them. */
  void addAll(int fromEntry, int toEntry) {
    long[] group = new long[Math.min(toEntry - fromEntry, GROUP_ENTRIES)];
    for (int first = fromEntry; first < toEntry; first += group.length) {
      addGroup(first, Math.min(toEntry - first, group.length), group);
    }
  }

  private void addGroup(int first, int count, long[] group) {
    for (int i = 0; i < count; i++) {
      int address = log.addressOf(first + i);
      long hash = BloomFilter.hash(log.chunk(address), Log.keyAt(address), log.keyLength(address));
      group[i] = entryOf(hash, address);
    }
    int touched = 0;
    for (int i = 0; i < count; i++) {
      touched += (int) slots[tagOf(group[i]) & (slots.length - 1)];
    }
    Prefetch.keep(touched);
    for (int i = 0; i < count; i++) {
      int address = (int) group[i] - 1;
      int slot = slotOf(log.chunk(address), Log.keyAt(address), log.keyLength(address), group[i]);
      set(slot, group[i], address);
    }
  }

  private void insert(long entry) {
    int mask = slots.length - 1;
    int slot = tagOf(entry) & mask;
    while (slots[slot] != 0) {
      slot = (slot + 1) & mask;
    }
    slots[slot] = entry;
  }

  void clear() {
    slots = new long[1];
  }
}
