package io.packtree.internal.leaf;

import org.jspecify.annotations.Nullable;

/** Values of 4 or 8 bytes inside their envelope. In columns, only the last column is read. */
public final class ValueNumbers implements BlockNumbers {

  private final int width;
  private final Envelope envelope;
  private final long[] numbers = new long[Batch.MAX_SIZE];
  private final PackedColumn column = new PackedColumn();

  private boolean isColumn;
  private boolean isUnpacked;

  public ValueNumbers(int width, Envelope envelope) {
    this.width = width;
    this.envelope = envelope;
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
    int end = leaf.end(block);
    if (!Values.areColumns(bytes, at, end)) {
      return false;
    }
    int skipped = envelope.lengthInColumns(bytes, at);
    return skipped >= 0
        && Columns.rowLength(bytes, at) == skipped + width
        && Columns.lastColumn(bytes, at, end, count, column) == width;
  }

  private void readOneByOne(Batch batch) {
    Entries entries = batch.entries();
    for (int i = 0; i < batch.size(); i++) {
      // Long headers can make a number's value long enough to be packed.
      boolean isPacked = entries.isPacked(i);
      byte[] data = isPacked ? batch.value(i) : entries.data();
      int at = isPacked ? 0 : entries.valueAt(i);
      int end = isPacked ? data.length : at + entries.valueLength(i);
      long found = end - at - envelope.lengthIn(data, at, end);
      if (found == width) {
        numbers[i] = ByteArrays.number(data, end - width, width);
      } else if (batch.isSelected(i)) {
        throw WrongWidthException.ofValue(entries.key(i), width, Math.max(0, found));
      }
    }
  }

  @Override
  public long floor() {
    return isColumn && column.isBounded() ? column.base() : Long.MIN_VALUE;
  }

  @Override
  public long ceiling() {
    return isColumn && column.isBounded() ? column.ceiling() : Long.MAX_VALUE;
  }

  @Override
  public long[] all() {
    if (!isUnpacked) {
      column.unpack(numbers);
      isUnpacked = true;
    }
    return numbers;
  }

  @Override
  public boolean addPackedTo(WideSum sum) {
    return isColumn && column.addTo(sum);
  }

  @Override
  public @Nullable WideSum sumPacked(Leaf leaf) {
    WideSum sum = new WideSum();
    for (int block = 0; block < leaf.blocks(); block++) {
      if (!findColumn(leaf, block, leaf.count(block)) || !column.addTo(sum)) {
        return null;
      }
    }
    return sum;
  }
}
