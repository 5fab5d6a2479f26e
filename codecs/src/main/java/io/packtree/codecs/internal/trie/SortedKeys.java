package io.packtree.codecs.internal.trie;

import java.util.Arrays;
import java.util.Objects;

/**
 * Collects ascending keys for a builder. Of each key it keeps the bytes from the first that differs
 * from the key before, to a set number past the last that it shares with either neighbour.
 */
final class SortedKeys {
  private final int keptPastShared;
  private int count;
  private int[] shared = new int[64];
  private int[] starts = new int[shared.length];
  private byte[] kept = new byte[256];
  private byte[] last = new byte[64];
  private int lastLength;
  private int leastShared;

  SortedKeys(int keptPastShared) {
    this.keptPastShared = keptPastShared;
  }

  void clear() {
    count = 0;
  }

  void add(byte[] key, int from, int to) {
    Objects.checkFromToIndex(from, to, key.length);
    int length = to - from;
    int common = 0;
    if (count == 0) {
      leastShared = length;

    } else {
      common = Arrays.mismatch(last, 0, lastLength, key, from, to);
      if (common < 0
          || common == length
          || (common < lastLength && (last[common] & 0xFF) > (key[from + common] & 0xFF))) {
        throw new IllegalArgumentException(
            "Key " + count + " is not above the one before; add distinct keys in unsigned order");
      }
      keepLast(common);
      leastShared = Math.min(leastShared, common);
    }
    if (count + 1 == shared.length) {
      shared = Arrays.copyOf(shared, 2 * shared.length);
      starts = Arrays.copyOf(starts, shared.length);
    }
    shared[count++] = common;
    if (length > last.length) {
      last = new byte[Math.max(length, 2 * last.length)];
    }
    System.arraycopy(key, from, last, 0, length);
    lastLength = length;
  }

  /** The leading bytes that all keys share. A single key keeps one, as its trie needs a label. */
  int mostToSkip() {
    return count == 0 ? 0 : Math.max(0, count == 1 ? leastShared - 1 : leastShared);
  }

  /** Ends the adding, and drops up to {@link #mostToSkip} leading bytes from all keys. */
  void finish(int skip) {
    if (count > 0) {
      keepLast(skip);
    }
    for (int i = 1; i < count; i++) {
      shared[i] -= skip;
    }
    shared[count] = 0;
    starts[0] = skip;
  }

  private void keepLast(int sharedWithNext) {
    int from = shared[count - 1];
    int to = (int) Math.min(lastLength, (long) Math.max(from, sharedWithNext) + keptPastShared);
    int at = count == 1 ? 0 : starts[count - 1];
    if (to - from > kept.length - at) {
      kept = Arrays.copyOf(kept, Math.max(Math.addExact(at, to - from), 2 * kept.length));
    }
    System.arraycopy(last, from, kept, at, to - from);
    starts[count] = at + to - from;
  }

  int count() {
    return count;
  }

  /** The bytes that a key shares with the one before. It is 0 for the first, and after the last. */
  int shared(int index) {
    return shared[index];
  }

  byte[] bytes() {
    return kept;
  }

  /** Where the key would start in {@link #bytes}, if its shared bytes were there too. */
  int origin(int index) {
    return starts[index] - shared[index];
  }

  /** The key's length, or less if its end was not kept. */
  int length(int index) {
    return starts[index + 1] - origin(index);
  }
}
