package io.packtree.format;

import java.util.Comparator;
import org.apache.kafka.common.utils.Bytes;

/**
 * An entry of any kind of store, or with a null value its deletion. The end of a window or a
 * version is given as its start, and a key-value entry has zero for both.
 */
record Row(Bytes key, long startMs, long endMs, Bytes value) {
  /** Rows that it finds equal take the same place in a store. */
  static final Comparator<Row> ORDER =
      Comparator.comparing(Row::key).thenComparingLong(Row::startMs).thenComparingLong(Row::endMs);

  static Row of(byte[] key, byte[] value) {
    return new Row(Bytes.wrap(key), 0, 0, Bytes.wrap(value));
  }

  static Row version(Bytes key, long timeMs, byte[] value) {
    return new Row(key, timeMs, timeMs, Bytes.wrap(value));
  }

  Row withKey(byte[] newKey) {
    return new Row(Bytes.wrap(newKey), startMs, endMs, value);
  }

  Row with(byte[] newValue) {
    return new Row(key, startMs, endMs, Bytes.wrap(newValue));
  }

  byte[] valueBytes() {
    return value == null ? null : value.get();
  }
}
