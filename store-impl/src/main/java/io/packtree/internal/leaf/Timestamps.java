package io.packtree.internal.leaf;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The timestamps with which values begin. In columns, only their own column is read. */
public final class Timestamps implements BlockNumbers {
  private static final long UNKNOWN = -1;

  private final long[] timesMs = new long[Batch.MAX_SIZE];
  private final ColumnField field = new ColumnField(Long.BYTES);

  /** Deselects the entries that have expired. */
  public void keepLive(Batch batch, Horizon horizon) {
    read(batch);
    // The range wraps around, to take in the negative numbers.
    batch.keepBetween(this, horizon.ms(), UNKNOWN);
  }

  @Override
  public void read(Batch batch) {
    Leaf leaf = batch.leaf();
    if (leaf != null && findColumn(leaf, batch.block())) {
      field.unpack(timesMs);
      return;
    }
    Entries values = batch.values();
    for (int i = 0; i < batch.size(); i++) {
      if (batch.isSelected(i) && values.isPacked(i)) {
        byte[] value = batch.value(i);
        timesMs[i] = timeIn(value, 0, value.length);
      } else {
        timesMs[i] = timeIn(values.data(), values.valueAt(i), values.valueLength(i));
      }
    }
  }

  private boolean findColumn(Leaf leaf, int block) {
    int at = leaf.valuesAt(block);
    return Values.areColumns(leaf.bytes(), at, leaf.end(block))
        && Columns.rowLength(leaf.bytes(), at) >= Long.BYTES
        && field.moveTo(leaf.bytes(), at, leaf.count(block), Long.BYTES);
  }

  /** A new array with the timestamp in front of the value. A deletion stays null. */
  public static byte @Nullable [] prepend(long timeMs, byte @Nullable [] value) {
    return value == null
        ? null
        : ByteBuffer.allocate(Long.BYTES + value.length).putLong(timeMs).put(value).array();
  }

  /** Negative for a value that is too short to have one. */
  public static long timeIn(byte[] bytes, int at, int length) {
    return length < Long.BYTES ? UNKNOWN : ByteArrays.number(bytes, at, Long.BYTES);
  }

  @Override
  public long[] all() {
    return timesMs;
  }
}
