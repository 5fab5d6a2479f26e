package io.packtree.internal.engine.stage;

import io.packtree.internal.engine.bytes.ByteArrays;
import java.util.Arrays;

/**
 * The addresses of some entries of a log, at least one, in the order of their keys, which all
 * differ. Beside each lies its key's head: the 8 bytes after those that all keys share. Most
 * comparisons need only that, and so do not wait for the log. It never changes.
 */
final class SortedList {
  final int[] addresses;
  private final byte[] prefix;
  private final long[] heads;

  private SortedList(int[] addresses, byte[] prefix, long[] heads) {
    this.addresses = addresses;
    this.prefix = prefix;
    this.heads = heads;
  }

  static SortedList of(Log log, int[] addresses) {
    byte[] prefix = sharedPrefix(log.key(addresses[0]), log.key(addresses[addresses.length - 1]));
    long[] heads = new long[addresses.length];
    for (int i = 0; i < heads.length; i++) {
      heads[i] = log.head(addresses[i], prefix.length);
    }
    return new SortedList(addresses, prefix, heads);
  }

  private static byte[] sharedPrefix(byte[] a, byte[] b) {
    return Arrays.copyOf(a, ByteArrays.sharedLength(a, 0, a.length, b, 0, b.length));
  }

  int size() {
    return addresses.length;
  }

  /** The first position whose key is at least this one. */
  int lowerBound(Log log, byte[] key) {
    int order =
        ByteArrays.compare(key, 0, Math.min(key.length, prefix.length), prefix, 0, prefix.length);
    if (order != 0) {
      return order < 0 ? 0 : size();
    }
    long head = ByteArrays.head(key, prefix.length, key.length - prefix.length);
    int high = ByteArrays.floor(heads, size(), head) + 1;
    if (high == 0 || heads[high - 1] != head) {
      return high;
    }
    int low = head == Long.MIN_VALUE ? 0 : ByteArrays.floor(heads, high, head - 1) + 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (log.compare(addresses[middle], key) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Searches this list for each newer entry, in steps as long as the gap to expect. */
  SortedList overriddenBy(SortedList newer, Log log) {
    byte[] shared = sharedPrefix(prefix, newer.prefix);
    long[] oldHeads = headsAfter(shared.length);
    long[] newHeads = newer.headsAfter(shared.length);
    int[] merged = new int[size() + newer.size()];
    long[] mergedHeads = new long[merged.length];
    int stride = Math.max(1, size() / newer.size());
    int count = 0;
    int next = 0;
    for (int i = 0; i < newer.size(); i++) {
      int address = newer.addresses[i];
      long head = newHeads[i];
      int low = next;
      while (low + stride <= size()
          && compare(log, oldHeads, low + stride - 1, head, address) < 0) {
        low += stride;
      }
      for (int high = Math.min(size(), low + stride - 1); low < high; ) {
        int middle = (low + high) >>> 1;
        if (compare(log, oldHeads, middle, head, address) < 0) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      System.arraycopy(addresses, next, merged, count, low - next);
      System.arraycopy(oldHeads, next, mergedHeads, count, low - next);
      count += low - next;
      merged[count] = address;
      mergedHeads[count++] = head;
      next = low < size() && compare(log, oldHeads, low, head, address) == 0 ? low + 1 : low;
    }
    System.arraycopy(addresses, next, merged, count, size() - next);
    System.arraycopy(oldHeads, next, mergedHeads, count, size() - next);
    count += size() - next;
    return count == merged.length
        ? new SortedList(merged, shared, mergedHeads)
        : new SortedList(Arrays.copyOf(merged, count), shared, Arrays.copyOf(mergedHeads, count));
  }

  private int compare(Log log, long[] ownHeads, int index, long head, int address) {
    return ownHeads[index] != head
        ? Long.compare(ownHeads[index], head)
        : log.compare(addresses[index], address);
  }

  /** The heads for a prefix that may be shorter, whose lost bytes then move into each. */
  private long[] headsAfter(int prefixLength) {
    int moved = Math.min(Long.BYTES, prefix.length - prefixLength);
    if (moved == 0) {
      return heads;
    }
    long start = ByteArrays.head(prefix, prefixLength, moved);
    long[] shifted = new long[size()];
    for (int i = 0; i < shifted.length; i++) {
      shifted[i] =
          moved == Long.BYTES ? start : start | (heads[i] ^ Long.MIN_VALUE) >>> (Byte.SIZE * moved);
    }
    return shifted;
  }
}
