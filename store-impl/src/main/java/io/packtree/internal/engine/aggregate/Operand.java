package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.batch.BlockNumbers;
import io.packtree.internal.engine.batch.KeyNumbers;
import io.packtree.internal.engine.batch.UnsuitableQueryException;
import io.packtree.internal.engine.batch.ValueNumbers;
import io.packtree.internal.engine.bytes.ByteArrays;

/** A number in each entry. All are handled as longs: a double as its {@link DoubleRanks rank}. */
public enum Operand {
  INTEGER_KEY(true, Integer.BYTES),
  LONG_KEY(true, Long.BYTES),
  INTEGER_VALUE(false, Integer.BYTES),
  LONG_VALUE(false, Long.BYTES),
  DOUBLE_VALUE(false, Double.BYTES);

  private final boolean isKey;
  private final int width;

  Operand(boolean isKey, int width) {
    this.isKey = isKey;
    this.width = width;
  }

  boolean isKey() {
    return isKey;
  }

  int width() {
    return width;
  }

  /** The least number that comparisons can match. */
  public long least() {
    return this == DOUBLE_VALUE
        ? DoubleRanks.of(Double.NEGATIVE_INFINITY)
        : -1L << (Byte.SIZE * width - 1);
  }

  public long greatest() {
    return ~least();
  }

  byte[] bytesOf(long number) {
    byte[] bytes = new byte[width];
    ByteArrays.putNumber(bytes, 0, width, number);
    return bytes;
  }

  BlockNumbers reader(Subject subject) {
    if (isKey) {
      return subject.timeline() == null
          ? new KeyNumbers(width)
          : new KeyNumbers(width, subject.suffixBytes());
    }
    BlockNumbers stored = new ValueNumbers(width, subject.envelope(), subject::keyOf);
    return this == DOUBLE_VALUE ? new DoubleRanks(stored) : stored;
  }

  long numberOf(byte[] key) {
    if (key.length != width) {
      throw UnsuitableQueryException.ofKey(key, width);
    }
    return ByteArrays.number(key, 0, width);
  }
}
