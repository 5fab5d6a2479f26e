package io.packtree.format;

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
 * @param inSmallPages then written with pages so small that a few rows make a tall tree
 */
record Sample(
    StoreSupplier<?> supplier, List<Row> puts, List<Row> restored, List<Row> inSmallPages) {

  Sample(StoreSupplier<?> supplier, List<Row> puts) {
    this(supplier, puts, List.of(), List.of());
  }

  String name() {
    return supplier.name();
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
    for (List<Row> writes : List.of(puts, restored, inSmallPages, furtherPuts)) {
      for (Row row : writes) {
        List<Row> place = places.computeIfAbsent(row, unused -> new ArrayList<>());
        if (!retainsDuplicates()) {
          place.clear();
        }
        if (row.value() != null) {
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
