package io.packtree.internal.stage;

import io.packtree.internal.file.OutOfLine;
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

  /** Oldest first. */
  final SortedList[] lists;

  private KeyOrder(int start, int end, SortedList[] lists) {
    this.start = start;
    this.end = end;
    this.lists = lists;
  }

  static KeyOrder startingAt(int address) {
    return new KeyOrder(address, address, new SortedList[0]);
  }

  KeyOrder extendedTo(int newEnd, Log log) {
    if (newEnd == end) {
      return this;
    }
    SortedList newest = SortedList.of(log, OutOfLine.get(() -> sort(log, end, newEnd)));
    int kept = lists.length;
    for (; kept > 0 && lists[kept - 1].size() < SIZE_RATIO * newest.size(); kept--) {
      newest = lists[kept - 1].overriddenBy(newest, log);
    }
    SortedList[] extended = Arrays.copyOf(lists, kept + 1);
    extended[kept] = newest;
    return new KeyOrder(start, newEnd, extended);
  }

  /** The newest entry of each key, up to a later end. */
  int[] asOneList(int newEnd, Log log) {
    if (lists.length == 0) {
      return sort(log, start, newEnd);
    }
    SortedList[] parts = extendedTo(newEnd, log).lists;
    SortedList all = parts[parts.length - 1];
    for (int i = parts.length - 2; i >= 0; i--) {
      all = parts[i].overriddenBy(all, log);
    }
    return all.addresses;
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
}
