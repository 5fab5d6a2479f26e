package io.packtree.internal.engine.stage;

import io.packtree.internal.engine.filter.BloomFilter;

/** Finds the newest entry of a key in a {@link Log}. Needs the store's lock. */
final class HashIndex {
  static final int ABSENT = -1;
  static final int FEWEST_SLOTS = 16;

  /** Only keys that were made to collide get this far. */
  private static final int LONGEST_PROBE = 512;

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
  int slotOf(byte[] key, long hash) {
    int mask = slots.length - 1;
    int tag = (int) (hash >>> Integer.SIZE);
    for (int probe = 0; ; probe++) {
      int slot = (tag + probe) & mask;
      long found = slots[slot];
      if (found == 0 || (tagOf(found) == tag && log.compare(addressAt(slot), key) == 0)) {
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
    return 2 * keys >= slots.length;
  }

  void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (long entry : old) {
      if (entry != 0) {
        insert(entry);
      }
    }
  }

  /** Fills an empty index with the log's entries. */
  void addAll(int count, int fewestSlots) {
    slots = new long[Math.max(fewestSlots, 2 * Integer.highestOneBit(2 * count - 1))];
    for (int i = 0, next = 0; i < count; i++) {
      int address = log.entryFrom(next);
      byte[] key = log.key(address);
      long hash = BloomFilter.hash(key);
      set(slotOf(key, hash), hash, address);
      next = log.after(address);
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
