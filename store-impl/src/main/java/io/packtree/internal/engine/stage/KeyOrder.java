package io.packtree.internal.engine.stage;

import java.util.Arrays;

/**
 * Some consecutive entries of a log, in key order. They are in a few sorted lists, each newer and
 * much shorter than the one before, so that adding some entries sorts and moves few others. It
 * never changes, and its successor shares its lists.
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

  static KeyOrder startingAt(int entry) {
    return new KeyOrder(entry, entry, new SortedList[0]);
  }

  KeyOrder extendedTo(int newEnd, Log log, boolean isAscending) {
    if (newEnd == end) {
      return this;
    }
    SortedList newest = SortedList.of(log, sort(log, end, newEnd, isAscending));
    int kept = lists.length;
    for (; kept > 0 && lists[kept - 1].size() < SIZE_RATIO * newest.size(); kept--) {
      newest = lists[kept - 1].overriddenBy(newest, log);
    }
    SortedList[] extended = Arrays.copyOf(lists, kept + 1);
    extended[kept] = newest;
    return new KeyOrder(start, newEnd, extended);
  }

  /** The newest entry of each key, up to a later end. */
  int[] asOneList(int newEnd, Log log, boolean isAscending) {
    if (lists.length == 0) {
      return sort(log, start, newEnd, isAscending);
    }
    SortedList[] parts = extendedTo(newEnd, log, isAscending).lists;
    SortedList all = parts[parts.length - 1];
    for (int i = parts.length - 2; i >= 0; i--) {
      all = parts[i].overriddenBy(all, log);
    }
    return all.addresses;
  }

  private static int[] sort(Log log, int from, int to, boolean isAscending) {
    int[] addresses = log.addressesOf(from, to);
    if (isAscending || addresses.length == 1) {
      return addresses;
    }
    int[] sorted = KeySorter.sort(log.keysAt(addresses));
    for (int i = 0; i < sorted.length; i++) {
      sorted[i] = addresses[sorted[i]];
    }
    return sorted;
  }
}
