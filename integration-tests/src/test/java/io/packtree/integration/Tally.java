package io.packtree.integration;

import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.Workload;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.Stores;

/** Counts the records of each id, in a store without a changelog. */
public final class Tally implements Workload {
  static final String STORE = "tally";

  /** Stays on RocksDB, whatever the application's setting. */
  static final Tally ON_ROCKSDB = new Tally("pinned", true);

  private final String store;
  private final boolean pinned;

  public Tally() {
    this(STORE, false);
  }

  private Tally(String store, boolean pinned) {
    this.store = store;
    this.pinned = pinned;
  }

  @Override
  public void define(StreamsBuilder builder, String inputTopic) {
    builder.stream(inputTopic, Prices.LONGS)
        .groupByKey()
        .count(
            pinned
                ? Materialized.<Long, Long>as(Stores.persistentTimestampedKeyValueStore(store))
                    .withLoggingDisabled()
                : Materialized.<Long, Long, KeyValueStore<Bytes, byte[]>>as(store)
                    .withLoggingDisabled());
  }

  /** How many records the store has counted in all. */
  long sumIn(Instance instance) {
    return Ledger.entries(
            instance.store(store, QueryableStoreTypes.<Long, Long>keyValueStore()).all())
        .stream()
        .mapToLong(Map.Entry::getValue)
        .sum();
  }
}
