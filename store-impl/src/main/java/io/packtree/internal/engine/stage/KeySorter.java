package io.packtree.internal.engine.stage;

import io.packtree.internal.engine.entry.Entries;
import java.util.Arrays;

/**
 * Sorts entries by key and keeps the last of each. An entry becomes one long, with five bytes of
 * its key above its index, so that sorting reads no keys; only ties are sorted again, on later
 * bytes.
 */
final class KeySorter {
  private static final int INDEX_BITS = 20;
  private static final int MAX_ENTRIES = 1 << INDEX_BITS;

  private static final int DIGIT_BYTES = 5;

  /**
   * Between digit and index: how many of the digit's bytes the key has, or one more if it goes on.
   */
  private static final int LENGTH_BITS = 3;

  /** Fewer are sorted by insertion. */
  private static final int FEWEST_FOR_RADIX = 48;

  /** More counters than two to this power would leave the processor's first cache. */
  private static final int MOST_RADIX_BITS = 11;

  private static final long SUPERSEDED = -1;

  private final Entries entries;
  private final long[] order;
  private final long[] spare;

  private KeySorter(Entries entries) {
    this.entries = entries;
    this.order = new long[entries.size()];
    this.spare = new long[entries.size() < FEWEST_FOR_RADIX ? 0 : entries.size()];
    Arrays.setAll(order, i -> i);
  }

  /** The indexes of the entries that count, in key order. */
  static int[] sort(Entries entries) {
    KeySorter sorter = new KeySorter(entries);
    sorter.sort(0, entries.size(), 0);
    int[] indexes = new int[entries.size()];
    int kept = 0;
    for (long item : sorter.order) {
      if (item != SUPERSEDED) {
        indexes[kept++] = indexOf(item);
      }
    }
    return kept == indexes.length ? indexes : Arrays.copyOf(indexes, kept);
  }

  private static int indexOf(long item) {
    return (int) item & (MAX_ENTRIES - 1);
  }

  /** Sorts entries whose keys agree in their first {@code depth} bytes. */
  private void sort(int from, int to, int depth) {
    while (to - from > 1) {
      depth += sharedLength(from, to, depth);
      sortByDigit(from, to, depth);
      depth += DIGIT_BYTES;
      // The stack stays shallow because a tie of more than half the entries is not recursed into.
      int nextFrom = 0;
      int nextTo = 0;
      for (int start = from, end; start < to; start = end) {
        end = endOfTie(start, to);
        if (end - start == 1) {
          continue;
        }
        if (((order[start] >>> INDEX_BITS) & ((1 << LENGTH_BITS) - 1)) <= DIGIT_BYTES) {
          Arrays.fill(order, start, end - 1, SUPERSEDED);
        } else if (end - start > (to - from) / 2) {
          nextFrom = start;
          nextTo = end;
        } else {
          sort(start, end, depth);
        }
      }
      from = nextFrom;
      to = nextTo;
    }
  }

  private int sharedLength(int from, int to, int depth) {
    int shared = Integer.MAX_VALUE;
    for (int i = from + 1; i < to && shared > 0; i++) {
      shared = entries.sharedKeyLength(indexOf(order[from]), indexOf(order[i]), depth, shared);
    }
    return shared;
  }

  private int endOfTie(int start, int to) {
    int end = start + 1;
    while (end < to && (order[end] ^ order[start]) >>> INDEX_BITS == 0) {
      end++;
    }
    return end;
  }

  private void sortByDigit(int from, int to, int depth) {
    long differingBits = 0;
    for (int i = from; i < to; i++) {
      int index = indexOf(order[i]);
      long digit =
          (entries.keyHead(index, depth) ^ Long.MIN_VALUE)
              >>> (Long.SIZE - Byte.SIZE * DIGIT_BYTES);
      long length = Math.min(entries.keyLength(index) - depth, DIGIT_BYTES + 1);
      order[i] = (digit << LENGTH_BITS | length) << INDEX_BITS | index;
      differingBits |= order[i] ^ order[from];
    }
    if (to - from < FEWEST_FOR_RADIX) {
      insertionSort(from, to);
    } else {
      radixSort(from, to, differingBits & -MAX_ENTRIES);
    }
  }

  private void insertionSort(int from, int to) {
    for (int i = from + 1; i < to; i++) {
      long item = order[i];
      int place = i;
      for (; place > from && order[place - 1] > item; place--) {
        order[place] = order[place - 1];
      }
      order[place] = item;
    }
  }

  /** Stable, so the indexes, which start in order, need no pass of their own. */
  private void radixSort(int from, int to, long differingBits) {
    long[] source = order;
    long[] target = spare;
    int mask = Math.min(1 << MOST_RADIX_BITS, 2 * Integer.highestOneBit(to - from)) - 1;
    while (differingBits != 0) {
      int shift = Long.numberOfTrailingZeros(differingBits);
      differingBits &= ~((long) mask << shift);
      int[] next = counts(source, from, to, shift, mask);
      toStarts(next, from);
      distribute(source, target, from, to, shift, next);
      long[] sorted = target;
      target = source;
      source = sorted;
    }
    System.arraycopy(source, from, order, from, to - from);
  }

  private static int[] counts(long[] items, int from, int to, int shift, int mask) {
    int[] counts = new int[mask + 1];
    for (int i = from; i < to; i++) {
      counts[(int) (items[i] >>> shift) & mask]++;
    }
    return counts;
  }

  private static void toStarts(int[] counts, int first) {
    for (int bucket = 0, start = first; bucket < counts.length; bucket++) {
      int count = counts[bucket];
      counts[bucket] = start;
      start += count;
    }
  }

  private static void distribute(
      long[] source, long[] target, int from, int to, int shift, int[] next) {
    for (int i = from; i < to; i++) {
      target[next[(int) (source[i] >>> shift) & (next.length - 1)]++] = source[i];
    }
  }
}
