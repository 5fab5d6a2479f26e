package io.packtree.internal.engine.batch;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.Envelope;
import io.packtree.internal.engine.entry.NumberTail;
import io.packtree.internal.engine.jvm.Prefetch;
import io.packtree.internal.engine.leaf.Columns;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.Values;
import io.packtree.internal.engine.leaf.WideSum;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Values of 4 or 8 bytes inside their envelope. In columns, only the number's column is read, and
 * in a compressed value only its {@link NumberTail}.
 */
public final class ValueNumbers implements BlockNumbers {
  private final int width;
  private final Envelope envelope;
  private final UnaryOperator<byte[]> keyOf;
  private final long[] numbers = new long[Batch.MAX_SIZE];
  private final ColumnField field;
  private boolean isColumn;
  private boolean isUnpacked;

  /**
   * @param keyOf gives the user's key within the tree's, for an error message
   */
  public ValueNumbers(int width, Envelope envelope, UnaryOperator<byte[]> keyOf) {
    this.keyOf = keyOf;
    this.width = width;
    this.envelope = envelope;
    this.field = new ColumnField(width);
  }

  @Override
  public void read(Batch batch) {
    Leaf leaf = batch.leaf();
    isColumn = leaf != null && findColumn(leaf, batch.block(), batch.size());
    isUnpacked = !isColumn;
    if (!isColumn) {
      readOneByOne(batch);
    }
  }

  private boolean findColumn(Leaf leaf, int block, int count) {
    byte[] bytes = leaf.bytes();
    if (block == 0 && leaf.blocks() > 1) {
      Prefetch.range(bytes, 0, leaf.length());
    }
    int at = leaf.valuesAt(block);
    if (!Values.areColumns(bytes, at, leaf.end(block))) {
      return false;
    }
    int skipped = envelope.lengthByFirstByte(Columns.firstByte(bytes, at));
    return skipped >= 0
        && Columns.rowLength(bytes, at) == skipped + width
        && field.moveTo(bytes, at, count, skipped + width);
  }

  private void readOneByOne(Batch batch) {
    Leaf leaf = batch.leaf();
    long[] mask = batch.mask();
    if (leaf != null
        && Values.areListed(leaf.bytes(), leaf.valuesAt(batch.block()), leaf.end(batch.block()))) {
      readListed(batch, leaf.bytes(), leaf.valuesAt(batch.block()), leaf.end(batch.block()));
      return;
    }
    Entries values = batch.values();
    for (int i = 0; i < batch.size(); i++) {
      if (mask[i] != 0) {
        int at = values.valueAt(i);
        numbers[i] =
            numberOf(
                batch, i, values.data(), at, at + values.valueLength(i), values.isCompressed(i));
      }
    }
  }

  private void readListed(Batch batch, byte[] bytes, int at, int end) {
    long[] mask = batch.mask();
    int count = batch.size();
    for (int i = 0, from = Values.start(bytes, at, end, count, 0), to; i < count; i++, from = to) {
      to = Values.start(bytes, at, end, count, i + 1);
      if (mask[i] != 0) {
        numbers[i] = numberOf(batch, i, bytes, from, to, Values.isListedAsCompressed(bytes, at, i));
      }
    }
  }

  private long numberOf(
      Batch batch, int index, byte[] data, int at, int end, boolean isCompressed) {
    if (!isCompressed) {
      return plainNumber(batch, index, data, at, end);
    }
    if (envelope.hasHeaders
        && NumberTail.lengthIn(data, at, end) == envelope.timestampBytes + width) {
      return NumberTail.number(data, end);
    }
    byte[] value = batch.value(index);
    return plainNumber(batch, index, value, 0, value.length);
  }

  private long plainNumber(Batch batch, int index, byte[] data, int at, int end) {
    long found = end - at - envelope.lengthIn(data, at, end);
    if (found != width) {
      throw UnsuitableQueryException.ofValue(
          keyOf.apply(batch.key(index)), width, Math.max(0, found));
    }
    return ByteArrays.number(data, end - width, width);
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
      field.unpack(numbers);
      isUnpacked = true;
    }
    return numbers;
  }

  @Override
  public boolean addPackedTo(WideSum sum) {
    return isColumn && field.addTo(sum);
  }

  @Override
  public @Nullable WideSum sumPacked(Leaf leaf) {
    WideSum sum = new WideSum();
    for (int block = 0; block < leaf.blocks(); block++) {
      if (!findColumn(leaf, block, leaf.count(block)) || !field.addTo(sum)) {
        return null;
      }
    }
    return sum;
  }
}
