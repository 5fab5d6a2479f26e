package io.packtree.internal.leaf;

import org.jspecify.annotations.Nullable;

/**
 * Integer or Long keys. A batch's selected keys must be of one sign, since a block counts upwards
 * through the greatest number to the least.
 */
public final class KeyNumbers implements BlockNumbers {
  private final int width;
  private final long[] numbers = new long[Batch.MAX_SIZE];
  private final int[] offsets = new int[Batch.MAX_SIZE];
  private final PackedColumn column = new PackedColumn();

  private @Nullable IntegerKeys integers;
  private boolean isColumn;
  private boolean isUnpacked;
  private byte[] bytes = {};
  private int at;
  private int count;

  public KeyNumbers(int width) {
    this.width = width;
  }

  @Override
  public void read(Batch batch) {
    count = batch.size();
    integers = null;
    isColumn = false;
    isUnpacked = false;
    Leaf leaf = batch.leaf();
    if (leaf != null) {
      bytes = leaf.bytes();
      at = leaf.keysAt(batch.block());
      KeyFormat format = leaf.keyFormat(batch.block());
      if (format.keyLength(bytes, at) == width) {
        if (format instanceof IntegerKeys keys) {
          integers = keys;
          return;
        }
        if (format == KeyFormats.COLUMNS) {
          isColumn = true;
          Columns.lastColumn(bytes, at, leaf.valuesAt(batch.block()), count, column);
          return;
        }
      }
    }
    readOneByOne(batch);
  }

  private void readOneByOne(Batch batch) {
    Entries entries = batch.entries();
    for (int i = 0; i < count; i++) {
      if (entries.keyLength(i) == width) {
        numbers[i] = ByteArrays.number(entries.data(), entries.at(i, Entries.Part.KEY), width);
      } else if (batch.isSelected(i)) {
        throw WrongWidthException.ofKey(entries.key(i), width);
      }
    }
    isUnpacked = true;
  }

  @Override
  public long[] all() {
    if (!isUnpacked) {
      if (integers != null) {
        unpack(integers);
      } else {
        column.unpack(numbers);
      }
      isUnpacked = true;
    }
    return numbers;
  }

  private void unpack(IntegerKeys keys) {
    keys.decodeOffsets(bytes, at, count, offsets);
    long first = keys.firstNumber(bytes, at);
    for (int i = 0; i < count; i++) {
      numbers[i] = first + Integer.toUnsignedLong(offsets[i]);
    }
    if (width == Integer.BYTES) {
      for (int i = count - 1; numbers[i] > Integer.MAX_VALUE; i--) {
        numbers[i] = (int) numbers[i];
      }
    }
  }

  @Override
  public boolean addPackedTo(WideSum sum) {
    if (integers == null) {
      return isColumn && column.addTo(sum);
    }
    integers.addTo(sum, integers.firstNumber(bytes, at), bytes, at, count);
    return true;
  }

  @Override
  public @Nullable WideSum sumPacked(Leaf leaf) {
    if (!leaf.hasOnlyIntegers(width)) {
      return null;
    }
    WideSum sum = new WideSum();
    for (int block = 0; block < leaf.blocks(); block++) {
      if (!(leaf.keyFormat(block) instanceof IntegerKeys keys)) {
        return null;
      }
      keys.addTo(sum, leaf.firstNumber(block), leaf.bytes(), leaf.keysAt(block), leaf.count(block));
    }
    return sum;
  }
}
