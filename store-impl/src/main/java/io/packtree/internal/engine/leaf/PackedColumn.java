package io.packtree.internal.engine.leaf;

import io.packtree.codecs.internal.NumberBlocks;
import io.packtree.internal.engine.bytes.PackedBits;
import java.util.Arrays;

/** A movable view of one of a block's {@link Columns}, for reading all its numbers at once. */
public final class PackedColumn {
  private final int[] fields = new int[Block.MAX_COUNT + 1];
  private byte[] bytes = {};
  private int at;
  private int count;
  private int width;
  private int shift;
  private long base;

  void moveTo(byte[] bytes, int at, int count, int width, int shift, long base) {
    this.bytes = bytes;
    this.at = at;
    this.count = count;
    this.width = width;
    this.shift = shift;
    this.base = base;
  }

  public long base() {
    return base;
  }

  /** The greatest number that the column could hold, if it {@link #isBounded}. */
  public long ceiling() {
    return base + (PackedBits.mask(width) << shift);
  }

  /** Columns count modulo 2^64, so one may run past the greatest long and on from the least. */
  public boolean isBounded() {
    return width + shift < Long.SIZE - 1 && ceiling() >= base;
  }

  /** Returns false, having added nothing, if the numbers must be unpacked first. */
  public boolean addTo(WideSum sum) {
    if (width > Integer.SIZE || !isBounded()) {
      return false;
    }
    sum.addProduct(base, count);
    if (width > 0) {
      sum.addProduct(NumberBlocks.sumFields(bytes, at, count, width), 1L << shift);
    }
    return true;
  }

  public void unpack(long[] numbers) {
    if (width == 0) {
      Arrays.fill(numbers, 0, count, base);
    } else if (width <= Integer.SIZE) {
      NumberBlocks.unpackFields(bytes, at, count, width, fields);
      widen(fields, count, base, 1L << shift, numbers);
    } else {
      for (int i = 0; i < count; i++) {
        numbers[i] = base + (PackedBits.get(bytes, at, i, width) << shift);
      }
    }
  }

  /** Multiplies, since Java 17 shifts slowly by a variable. */
  private static void widen(int[] fields, int count, long base, long unit, long[] numbers) {
    for (int i = 0; i < count; i++) {
      numbers[i] = base + Integer.toUnsignedLong(fields[i + 1]) * unit;
    }
  }
}
