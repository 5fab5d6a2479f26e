package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.Entries;
import org.jspecify.annotations.Nullable;

/**
 * Walks the entries of one leaf after another in one direction, decoding each block's keys once.
 */
public final class LeafCursor {
  private static final byte[] NO_BYTES = {};
  private static final int[] NO_OFFSETS = {};

  private static final int BLOCKS_OF_A_SHORT_WALK = 2;

  private final int step;
  private @Nullable Leaf leaf;
  private int block;
  private int index;

  // The current block.
  private byte[] bytes = NO_BYTES;
  private int count;
  private int keysAt;
  private int valuesAt;
  private int end;

  // Its keys: integers as offsets from the first, front-coded ones in a list that grows as
  // needed, columns as they lie.
  private @Nullable IntegerKeys integers;
  private long first;
  private int[] offsets = NO_OFFSETS;
  private @Nullable Entries listed;
  private @Nullable FrontCodedKeys frontCoded;
  private int nextRecord;
  private @Nullable KeyCodes codes;
  // Set for columns, once the walk has gone on for long enough to want all their rows.
  private @Nullable DecodedRows keyRows;
  private @Nullable DecodedRows valueRows;

  private long blocksEntered;

  public LeafCursor(boolean forward) {
    step = forward ? 1 : -1;
  }

  /**
   * Moves to the key, or to the nearest entry beyond it in the cursor's direction; without a key,
   * to the leaf's near end. Returns false if the leaf has no such entry.
   */
  public boolean seek(Leaf leaf, byte @Nullable [] key) {
    this.leaf = leaf;
    if (key == null || leaf.entries() == 0) {
      return enter(step > 0 ? 0 : leaf.blocks() - 1);
    }
    byte[] encoded = leaf.encoded(key);
    int target = leaf.blockFor(key, encoded);
    int found = leaf.searchStored(target, leaf.isEncoded(target) ? encoded : key);
    int position = found >= 0 ? found : step > 0 ? ~found : ~found - 1;
    if (position < 0 || position >= leaf.count(target)) {
      return enter(target + step);
    }
    enter(target);
    index = position;
    return true;
  }

  /** Returns false at the end of the leaf. */
  public boolean advance() {
    index += step;
    return (index >= 0 && index < count) || enter(block + step);
  }

  private boolean enter(int target) {
    Leaf current = leaf;
    if (current == null || target < 0 || target >= current.blocks()) {
      return false;
    }
    block = target;
    bytes = current.bytes();
    count = current.count(block);
    keysAt = current.keysAt(block);
    valuesAt = current.valuesAt(block);
    end = current.end(block);
    index = step > 0 ? 0 : count - 1;
    codes = current.isEncoded(block) ? current.boundCodes() : null;
    decodeKeys(current.keyFormat(block));
    if (++blocksEntered > BLOCKS_OF_A_SHORT_WALK) {
      keyRows = current.keyFormat(block) == KeyFormats.COLUMNS ? decode(keyRows, keysAt) : null;
      valueRows = Values.areColumns(bytes, valuesAt, end) ? decode(valueRows, valuesAt) : null;
    }
    return true;
  }

  private DecodedRows decode(@Nullable DecodedRows reusable, int at) {
    DecodedRows rows = reusable != null ? reusable : new DecodedRows();
    rows.decode(bytes, at, count);
    return rows;
  }

  private void decodeKeys(KeyFormat format) {
    integers = null;
    frontCoded = null;
    if (format instanceof IntegerKeys keys) {
      integers = keys;
      if (offsets.length < keys.maxCount()) {
        offsets = new int[keys.maxCount()];
      }
      first = keys.decodeOffsets(bytes, keysAt, count, offsets);
    } else if (format instanceof FrontCodedKeys keys) {
      frontCoded = keys;
      nextRecord = keys.firstRecord(bytes, keysAt);
      if (listed == null) {
        listed = new Entries();
      }
      listed.clear();
    }
  }

  public byte[] key() {
    if (integers != null) {
      return integers.key(first + Integer.toUnsignedLong(offsets[index]));
    }
    if (frontCoded == null || listed == null) {
      return keyRows != null ? keyRows.row(index) : Columns.row(bytes, keysAt, count, index);
    }
    while (listed.size() <= index) {
      nextRecord = frontCoded.decodeRecord(bytes, nextRecord, listed, listed.reserveSlots(1));
    }
    return codes == null ? listed.key(index) : codes.decodeKey(listed, index);
  }

  public boolean isCompressed() {
    return Values.isCompressed(bytes, valuesAt, end, index);
  }

  /** As it is stored. It may be a {@linkplain Entries#TOMBSTONE tombstone}. */
  public byte[] value() {
    return valueRows != null
        ? valueRows.row(index)
        : Values.get(bytes, valuesAt, end, count, index);
  }

  /** As it was written. */
  public byte[] value(Decompressor decompressor) {
    return valueRows != null
        ? valueRows.row(index)
        : Values.get(bytes, valuesAt, end, count, index, decompressor);
  }

  /** How many times keys were decoded. */
  public long blocksEntered() {
    return blocksEntered;
  }
}
