package io.packtree.internal.stage;

import io.packtree.internal.leaf.Entries;
import java.util.Arrays;

/**
 * The entries between two addresses of a log, in key order. They are in a few sorted lists, each
 * newer and much shorter than the one before, so that adding some entries sorts and moves few
 * others. It never changes, and its successor shares its lists.
 */
final class KeyOrder {
  private static final int SIZE_RATIO = 16;

  final int start;
  final int end;

  /** Addresses, oldest list first. Within a list, no two have the same key. */
  final int[][] lists;

  private KeyOrder(int start, int end, int[][] lists) {
    this.start = start;
    this.end = end;
    this.lists = lists;
  }

  static KeyOrder startingAt(int address) {
    return new KeyOrder(address, address, new int[0][]);
  }

  KeyOrder extendedTo(int newEnd, Log log) {
    if (newEnd == end) {
      return this;
    }
    int[] newest = sort(log, end, newEnd);
    int kept = lists.length;
    for (; kept > 0 && lists[kept - 1].length < SIZE_RATIO * newest.length; kept--) {
      newest = merge(log, lists[kept - 1], newest);
    }
    int[][] extended = Arrays.copyOf(lists, kept + 1);
    extended[kept] = newest;
    return new KeyOrder(start, newEnd, extended);
  }

  /** The newest entry of each key. */
  int[] asOneList(Log log) {
    int[] all = lists[lists.length - 1];
    for (int i = lists.length - 2; i >= 0; i--) {
      all = merge(log, lists[i], all);
    }
    return all;
  }

  private static int[] sort(Log log, int from, int to) {
    int[] addresses = new int[1];
    int count = 0;
    int keyBytes = 0;
    boolean ascending = true;
    for (int next = from; next < to; next = log.after(addresses[count++])) {
      addresses = count < addresses.length ? addresses : Arrays.copyOf(addresses, 4 * count);
      addresses[count] = log.entryFrom(next);
      keyBytes += log.keyLength(addresses[count]);
      ascending &=
          count == 0 || (ascending && log.compare(addresses[count - 1], addresses[count]) < 0);
    }
    if (ascending) {
      return count == addresses.length ? addresses : Arrays.copyOf(addresses, count);
    }
    // Side by side, the keys take far fewer cache lines than they do among their values.
    Entries keys = new Entries();
    keys.resize(count, keyBytes);
    for (int i = 0; i < count; i++) {
      log.copyKeyTo(keys, addresses[i]);
    }
    int[] sorted = KeySorter.sort(keys);
    for (int i = 0; i < sorted.length; i++) {
      sorted[i] = addresses[sorted[i]];
    }
    return sorted;
  }

  /** Searches the older list for each newer entry, in steps as long as the gap to expect. */
  private static int[] merge(Log log, int[] older, int[] newer) {
    int[] merged = new int[older.length + newer.length];
    int stride = Math.max(1, older.length / newer.length);
    int count = 0;
    int next = 0;
    for (int address : newer) {
      int low = next;
      while (low + stride <= older.length && log.compare(older[low + stride - 1], address) < 0) {
        low += stride;
      }
      for (int high = Math.min(older.length, low + stride - 1); low < high; ) {
        int middle = (low + high) >>> 1;
        if (log.compare(older[middle], address) < 0) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      System.arraycopy(older, next, merged, count, low - next);
      count += low - next;
      merged[count++] = address;
      next = low < older.length && log.compare(older[low], address) == 0 ? low + 1 : low;
    }
    System.arraycopy(older, next, merged, count, older.length - next);
    count += older.length - next;
    return count == merged.length ? merged : Arrays.copyOf(merged, count);
  }

  /** The first position in a list whose key is at least this one. */
  static int lowerBound(Log log, int[] list, byte[] key) {
    int low = 0;
    for (int high = list.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (log.compare(list[middle], key) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
