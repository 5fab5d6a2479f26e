package io.packtree.internal.engine.batch;

import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.entry.StampedValues;
import io.packtree.internal.engine.leaf.Columns;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.Values;

/** The timestamps with which values begin. In columns, only their own column is read. */
public final class Timestamps implements BlockNumbers {

  private final long[] timesMs = new long[Batch.MAX_SIZE];
  private final ColumnField field = new ColumnField(Long.BYTES);

  /** Deselects the entries that have expired. */
  public void keepLive(Batch batch, Horizon horizon) {
    read(batch);
    // The range wraps around, to take in the negative numbers.
    batch.keepBetween(this, horizon.ms(), StampedValues.UNKNOWN);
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
      if (batch.isSelected(i) && values.isCompressed(i)) {
        byte[] value = batch.value(i);
        timesMs[i] = StampedValues.timeIn(value, 0, value.length);
      } else {
        timesMs[i] = StampedValues.timeIn(values.data(), values.valueAt(i), values.valueLength(i));
      }
    }
  }

  private boolean findColumn(Leaf leaf, int block) {
    int at = leaf.valuesAt(block);
    return Values.areColumns(leaf.bytes(), at, leaf.end(block))
        && Columns.rowLength(leaf.bytes(), at) >= Long.BYTES
        && field.moveTo(leaf.bytes(), at, leaf.count(block), Long.BYTES);
  }

  @Override
  public long[] all() {
    return timesMs;
  }
}
