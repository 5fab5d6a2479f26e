package io.packtree.integration;

import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.Workload;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.QueryableStoreTypes;

/** A global table on the topic {@code <input>-prices}, beside a task that only reads the input. */
public final class Prices implements Workload {
  static final String STORE = "prices";
  static final Consumed<Long, Long> LONGS = Consumed.with(Serdes.Long(), Serdes.Long());

  @Override
  public void define(StreamsBuilder builder, String inputTopic) {
    builder.stream(inputTopic, LONGS).foreach((key, value) -> {});
    builder.globalTable(inputTopic + "-prices", LONGS, Materialized.as(STORE));
  }

  static List<Map.Entry<Long, Long>> in(Instance instance) {
    return Ledger.entries(
        instance.store(STORE, QueryableStoreTypes.<Long, Long>keyValueStore()).all());
  }
}
