package io.packtree.internal.engine.view;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.batch.KeyPrints;
import java.util.Arrays;
import java.util.List;

/**
 * A hash table of the keys in the open batches of a {@link BlockScan}. Where two batches have the
 * same key, it deselects the older entry. Entries of batches that have moved on stay until the
 * table is rebuilt, and do no harm since no later batch has their keys.
 */
final class OpenKeys {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  /** Few probes then go on to a second slot, which costs a mispredicted branch. */
  private static final int SLOTS_AN_ENTRY = 8;

  private static final int REBUILT_AFTER_FILLING = 3;
  private static final int INDEX_BITS = Integer.numberOfTrailingZeros(Batch.MAX_SIZE);

  /** Oldest first. A batch's place here is its age. */
  private final List<Batch> batches;

  private final KeyPrints printer = new KeyPrints();

  /** By age and index. */
  private long[] prints = {};

  private final int[] sizes;

  /** One more than a place in {@link #prints}, or 0. */
  private int[] slots = {};

  private int shift;
  private int filled;

  OpenKeys(List<Batch> batches) {
    this.batches = batches;
    this.sizes = new int[batches.size()];
  }

  void remove(int age) {
    sizes[age] = 0;
  }

  void add(int age) {
    Batch batch = batches.get(age);
    if ((filled + batch.size()) * SLOTS_AN_ENTRY > slots.length) {
      rebuild(batch.size());
    }
    System.arraycopy(printer.of(batch), 0, prints, age << INDEX_BITS, batch.size());
    sizes[age] = batch.size();
    insertAll(age);
  }

  private void rebuild(int addedEntries) {
    int entries = Arrays.stream(sizes).sum() + addedEntries;
    int wanted = Integer.highestOneBit(entries * SLOTS_AN_ENTRY * REBUILT_AFTER_FILLING * 2);
    if (slots.length < wanted) {
      prints = Arrays.copyOf(prints, batches.size() << INDEX_BITS);
      slots = new int[wanted];
      shift = Long.numberOfLeadingZeros(wanted - 1);
    } else {
      Arrays.fill(slots, 0);
    }
    filled = 0;
    for (int age = 0; age < sizes.length; age++) {
      insertAll(age);
    }
  }

  private void insertAll(int age) {
    int[] table = slots;
    for (int place = age << INDEX_BITS, end = place + sizes[age]; place < end; place++) {
      int slot = (int) ((prints[place] * GOLDEN_RATIO) >>> shift);
      if (table[slot] == 0) {
        table[slot] = place + 1;
      } else {
        probe(slot, place);
      }
    }
    filled += sizes[age];
  }

  /** It goes on after a match, since several batches may have the key. */
  private void probe(int firstSlot, int place) {
    int slot = firstSlot;
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      int other = slots[slot] - 1;
      if (prints[other] == prints[place] && other != place && isSameKey(place, other)) {
        int older = Math.min(place, other);
        batches.get(older >>> INDEX_BITS).deselect(indexOf(older));
      }
    }
    slots[slot] = place + 1;
  }

  /**
   * The other place may be left over from an earlier batch, and then means whatever is there now.
   */
  private boolean isSameKey(int place, int other) {
    return indexOf(other) < sizes[other >>> INDEX_BITS]
        && batches
                .get(place >>> INDEX_BITS)
                .keys()
                .compareKey(
                    indexOf(place), batches.get(other >>> INDEX_BITS).keys(), indexOf(other))
            == 0;
  }

  private static int indexOf(int place) {
    return place & (Batch.MAX_SIZE - 1);
  }
}
