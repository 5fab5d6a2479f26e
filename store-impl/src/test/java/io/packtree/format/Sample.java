package io.packtree.format;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;

/**
 * A checked-in store and how it came to be.
 *
 * @param puts written first, through the store
 * @param restored then restored from the changelog
 * @param inEngine then written past the store, so that the writer can choose the pages' shape
 * @param horizonMs 0 unless it is an expiring store. Each value of one begins with its timestamp,
 *     and has expired if that lies before this
 */
record Sample(
    StoreSupplier<?> supplier,
    List<Row> puts,
    List<Row> restored,
    List<Row> inEngine,
    long horizonMs) {

  Sample(StoreSupplier<?> supplier, List<Row> puts, List<Row> restored, List<Row> inEngine) {
    this(supplier, puts, restored, inEngine, 0);
  }

  Sample(StoreSupplier<?> supplier, List<Row> puts) {
    this(supplier, puts, List.of(), List.of());
  }

  String name() {
    return supplier.name();
  }

  Path directoryIn(Path task) {
    return task.resolve("packtree").resolve(name());
  }

  boolean expires() {
    return horizonMs > 0;
  }

  /** Only for a row of an expiring store. */
  static long timeMs(Row row) {
    return ByteBuffer.wrap(row.valueBytes()).getLong();
  }

  Map<TopicPartition, Long> offsets() {
    return Map.of(new TopicPartition(name() + "-changelog", 3), (1L << 33) + puts.size());
  }

  long inputOffset() {
    return (1L << 34) + puts.size();
  }

  boolean retainsDuplicates() {
    return supplier instanceof WindowBytesStoreSupplier windows && windows.retainDuplicates();
  }

  /** By a model: each place that was ever written, with the rows it holds after further puts. */
  NavigableMap<Row, List<Row>> contentsAfter(List<Row> furtherPuts) {
    NavigableMap<Row, List<Row>> places = new TreeMap<>(Row.ORDER);
    for (List<Row> writes : List.of(puts, restored, inEngine, furtherPuts)) {
      for (Row row : writes) {
        List<Row> place = places.computeIfAbsent(row, unused -> new ArrayList<>());
        if (!retainsDuplicates()) {
          place.clear();
        }
        if (row.value() != null && !(expires() && timeMs(row) < horizonMs)) {
          place.add(row);
        }
      }
    }
    return places;
  }

  @Override
  public String toString() {
    return name();
  }
}
