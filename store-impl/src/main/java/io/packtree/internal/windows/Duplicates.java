package io.packtree.internal.windows;

import io.packtree.internal.database.EntryLimits;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the values that a window store keeps for one key and time.
 *
 * <p>Streams counts a store object's puts from 1 and writes the count into the changelog key. We
 * count along, so that replaying a record overwrites its own entry instead of doubling it. As the
 * count starts over with each run, a number can be taken already; the older value then moves aside.
 * A tiebreak is the number, then a slot: the last for the number's owner, others for those it
 * moved.
 */
final class Duplicates {
  private static final long OWNER_SLOT = 0xFFFF_FFFFL;

  private final SegmentedStore store;
  private int number;

  /** Entries with later times were numbered by this count, and cannot be in its way. */
  private long inheritedUntilMs;

  Duplicates(SegmentedStore store) {
    this.store = store;
  }

  static long tiebreakOf(int number) {
    return (long) number << Integer.SIZE | OWNER_SLOT;
  }

  /** Notes that the present entries may have been numbered by another count. */
  void inheritAll() {
    inheritedUntilMs = store.opened().streamTimeMs();
  }

  /** A null value uses up a number, as it does in the changelog, and changes nothing. */
  void put(byte[] key, long timeMs, byte @Nullable [] value) {
    int next = (number + 1) & Integer.MAX_VALUE;
    if (next == 0) {
      inheritAll();
    }
    if (value != null) {
      long tiebreak = tiebreakOf(next);
      if (timeMs <= inheritedUntilMs) {
        EntryLimits.check(key, value);
        moveAside(key, timeMs, tiebreak);
      }
      store.write(key, timeMs, tiebreak, value);
    }
    // Streams does not count a put that throws.
    number = next;
  }

  private void moveAside(byte[] key, long timeMs, long tiebreak) {
    byte[] older = get(key, timeMs, tiebreak);
    if (older != null) {
      long spare = tiebreak - OWNER_SLOT;
      while (get(key, timeMs, spare) != null) {
        spare++;
      }
      store.writeIfLive(key, timeMs, spare, older);
    }
  }

  private byte @Nullable [] get(byte[] key, long timeMs, long tiebreak) {
    try {
      return store.opened().database().get(store.keys().encode(key, timeMs, tiebreak));
    } catch (RuntimeException e) {
      throw store.failure(e);
    }
  }
}
