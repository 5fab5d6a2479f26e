package io.packtree.internal.hybrid;

import io.packtree.internal.cache.MemoryBudget;
import io.packtree.internal.leaf.Entries;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes in arrival order, waiting to be sorted. Its memory is charged to the budget. */
final class Stage {
  /** Granted whatever the budget says, so that every store can make progress. */
  private static final int SMALLEST_BYTES = 16 << 10;

  private static final int LARGEST_BYTES = 64 << 20;
  private static final int OVERHEAD_PER_ENTRY = Entries.SLOT_BYTES + KeySorter.BYTES_PER_ENTRY;

  /** Sorted entries are handed on in pieces that fit the processor's cache. */
  private static final int PIECE_BYTES = 128 << 10;

  private static final int PIECE_ENTRIES = 8 << 10;
  private static final int FEWEST_TO_LOOK_SORTED = 16;

  private final MemoryBudget budget;
  private final Entries entries = new Entries();
  private long chargedBytes;
  private boolean ascending = true;

  /** The indexes of the entries that count, once they are sorted, unless they came that way. */
  private int @Nullable [] order;

  Stage(MemoryBudget budget) {
    this.budget = budget;
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  /** Sorting leaves only the last write of each key. */
  int size() {
    return order == null ? entries.size() : order.length;
  }

  /** Nothing more may be offered until the stage has been drained. */
  void sort() {
    if (!ascending && order == null) {
      order = KeySorter.sort(entries);
    }
  }

  byte[] key(int index) {
    return entries.key(slotOf(index));
  }

  boolean isTombstone(int index) {
    return entries.isTombstone(slotOf(index));
  }

  private int slotOf(int index) {
    return order == null ? index : order[index];
  }

  long averageEntryBytes() {
    return entries.dataLength() / entries.size();
  }

  /** Returns false if there is no room until the stage has been drained. An empty one has room. */
  boolean offer(byte[] key, byte[] value) {
    int entryBytes = key.length + value.length;
    if (isReady() || !(entries.hasRoomFor(entryBytes) || grow(entryBytes))) {
      return false;
    }
    ascending = ascending && (entries.isEmpty() || entries.compareKey(entries.size() - 1, key) < 0);

    entries.add(key, value);
    return true;
  }

  /** Sorted input gains nothing by waiting, and is best handed on while it is still in cache. */
  private boolean isReady() {
    return entries.size() == KeySorter.MAX_ENTRIES
        || (ascending
            && entries.size() >= FEWEST_TO_LOOK_SORTED
            && entries.dataLength() >= PIECE_BYTES);
  }

  /** Shares the new memory between data and slots as the entries so far have done. */
  private boolean grow(int entryBytes) {
    long allowed = Math.min(LARGEST_BYTES, budget.bufferAllowance(chargedBytes));
    long target = Math.max(SMALLEST_BYTES, Math.min(allowed, 4 * chargedBytes));
    int dataBytes = entries.dataLength() + entryBytes;
    double factor = target / (dataBytes + (entries.size() + 1.0) * OVERHEAD_PER_ENTRY);
    if (factor < 1.125 && !entries.isEmpty()) {
      return false;
    }
    factor = Math.max(1, factor);
    entries.resize((int) ((entries.size() + 1) * factor), (int) (dataBytes * factor));
    recharge();
    return true;
  }

  private void recharge() {
    long bytes = entries.heapBytes() + (long) KeySorter.BYTES_PER_ENTRY * entries.capacity();
    budget.resizeBuffer(chargedBytes, bytes);
    chargedBytes = bytes;
  }

  /** Whether other stores have come to need some of this one's memory. */
  boolean exceedsItsShare() {
    return chargedBytes
        > Math.max(SMALLEST_BYTES, Math.min(LARGEST_BYTES, budget.bufferAllowance(chargedBytes)))
            * 5
            / 4;
  }

  /** Empties the stage into pieces in ascending order, with the last write of each key. */
  void drain(Consumer<Entries> consumer) {
    sort();
    if (order == null) {
      consumer.accept(entries);
    } else {
      int perPiece = (int) Math.min(PIECE_ENTRIES, 1 + PIECE_BYTES / (1 + averageEntryBytes()));
      Entries piece = new Entries();
      for (int from = 0; from < order.length; from += perPiece) {
        piece.select(entries, order, from, Math.min(perPiece, order.length - from));
        consumer.accept(piece);
      }
    }
    clear();
    if (exceedsItsShare()) {
      release();
    }
  }

  /** Drops whatever is staged, and gives the memory back. */
  void release() {
    clear();
    entries.resize(0, 0);
    recharge();
  }

  private void clear() {
    entries.clear();
    ascending = true;
    order = null;
  }
}
