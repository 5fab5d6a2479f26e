package io.packtree.internal.engine.batch;

import io.packtree.internal.engine.leaf.Columns;
import io.packtree.internal.engine.leaf.PackedColumn;
import io.packtree.internal.engine.leaf.WideSum;

/**
 * A movable view of a number of 4 or 8 bytes at one place in each row of some {@link Columns}. It
 * is mostly a column of its own, but may be the lower half of one, or lie across two.
 */
final class ColumnField {
  private final int width;
  private final PackedColumn last = new PackedColumn();
  private final PackedColumn before = new PackedColumn();
  private long[] upperHalves = {};
  private int lastLength;
  private int count;

  ColumnField(int width) {
    this.width = width;
  }

  /** Takes where the field ends in a row. Returns false if no column ends there. */
  boolean moveTo(byte[] bytes, int at, int count, int end) {
    this.count = count;
    lastLength = Columns.columnEndingAt(bytes, at, count, end, last);
    return lastLength >= width
        || (lastLength == Integer.BYTES
            && Columns.columnEndingAt(bytes, at, count, end - lastLength, before) >= Integer.BYTES);
  }

  private boolean isBounded() {
    return lastLength == width && last.isBounded();
  }

  long floor() {
    return isBounded() ? last.base() : Long.MIN_VALUE;
  }

  long ceiling() {
    return isBounded() ? last.ceiling() : Long.MAX_VALUE;
  }

  /** Returns false, having added nothing, if the numbers must be unpacked first. */
  boolean addTo(WideSum sum) {
    return lastLength == width && last.addTo(sum);
  }

  void unpack(long[] numbers) {
    last.unpack(numbers);
    if (lastLength > width) {
      for (int i = 0; i < count; i++) {
        numbers[i] = (int) numbers[i];
      }
    } else if (lastLength < width) {
      upperHalves = upperHalves.length > 0 ? upperHalves : new long[numbers.length];
      before.unpack(upperHalves);
      for (int i = 0; i < count; i++) {
        numbers[i] = (upperHalves[i] << Integer.SIZE) | Integer.toUnsignedLong((int) numbers[i]);
      }
    }
  }
}
