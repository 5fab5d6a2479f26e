package io.packtree.internal.engine.batch;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.leaf.IntegerKeys;
import io.packtree.internal.engine.leaf.KeyFormat;
import io.packtree.internal.engine.leaf.KeyFormats;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.WideSum;
import org.jspecify.annotations.Nullable;

/**
 * Integer or Long keys, or such a number within longer keys. To be summed while packed, a batch's
 * keys must be of one sign, since a block counts upwards through the greatest number to the least.
 */
public final class KeyNumbers implements BlockNumbers {
  private final int width;
  private final long[] numbers = new long[Batch.MAX_SIZE];
  private final int[] offsets = new int[Batch.MAX_SIZE];
  private final boolean isWholeKey;
  private final int bytesAfter;
  private final ColumnField field;

  private @Nullable IntegerKeys integers;
  private boolean isColumn;
  private boolean isUnpacked;
  private byte[] bytes = {};
  private int at;
  private int count;

  /** For keys that are numbers. */
  public KeyNumbers(int width) {
    this(width, true, 0);
  }

  /** For the number that ends so many bytes before each key does. */
  public KeyNumbers(int width, int bytesAfter) {
    this(width, false, bytesAfter);
  }

  private KeyNumbers(int width, boolean isWholeKey, int bytesAfter) {
    this.width = width;
    this.isWholeKey = isWholeKey;
    this.bytesAfter = bytesAfter;
    this.field = new ColumnField(width);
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
      int keyLength = format.keyLength(bytes, at);
      if (suits(keyLength)) {
        integers = isWholeKey && format instanceof IntegerKeys keys ? keys : null;
        isColumn =
            format == KeyFormats.COLUMNS && field.moveTo(bytes, at, count, keyLength - bytesAfter);
      }
    }
    if (integers == null && !isColumn) {
      readOneByOne(batch);
    }
  }

  private boolean suits(int keyLength) {
    return isWholeKey ? keyLength == width : keyLength >= width + bytesAfter;
  }

  private void readOneByOne(Batch batch) {
    Entries keys = batch.keys();
    for (int i = 0; i < count; i++) {
      if (suits(keys.keyLength(i))) {
        int end = keys.at(i, Entries.Part.KEY) + keys.keyLength(i) - bytesAfter;
        numbers[i] = ByteArrays.number(keys.data(), end - width, width);
      } else if (batch.isSelected(i)) {
        throw UnsuitableQueryException.ofKey(keys.key(i), width);
      }
    }
    isUnpacked = true;
  }

  @Override
  public long floor() {
    return isColumn ? field.floor() : Long.MIN_VALUE;
  }

  @Override
  public long ceiling() {
    return isColumn ? field.ceiling() : Long.MAX_VALUE;
  }

  @Override
  public long[] all() {
    if (!isUnpacked) {
      if (integers != null) {
        unpack(integers);
      } else {
        field.unpack(numbers);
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
      return isColumn && field.addTo(sum);
    }
    integers.addTo(sum, integers.firstNumber(bytes, at), bytes, at, count);
    return true;
  }

  @Override
  public @Nullable WideSum sumPacked(Leaf leaf) {
    if (!isWholeKey || !leaf.hasOnlyIntegers(width)) {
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
