package io.packtree.examples.processor;

import io.packtree.streams.PackTreeStores;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** Passes on the first order with each id, and counts the repeats. */
public final class UniqueOrders {
  private UniqueOrders() {}

  public static Topology topology() {
    StoreBuilder<KeyValueStore<Long, Long>> seen =
        Stores.keyValueStoreBuilder(
            PackTreeStores.keyValueStore("seen"), Serdes.Long(), Serdes.Long());

    // A store's own settings override the application's.
    StoreBuilder<KeyValueStore<Long, Long>> repeats =
        Stores.keyValueStoreBuilder(
            PackTreeStores.keyValueStore("repeats", Map.of("packtree.codec", "pfor")),
            Serdes.Long(),
            Serdes.Long());

    return new Topology()
        .addSource("orders", new LongDeserializer(), new StringDeserializer(), "orders")
        .addProcessor("drop-repeats", DropRepeats::new, "orders")
        .addStateStore(seen, "drop-repeats")
        .addStateStore(repeats, "drop-repeats")
        .addSink(
            "unique",
            "unique-orders",
            new LongSerializer(),
            new StringSerializer(),
            "drop-repeats");
  }

  private static final class DropRepeats extends ContextualProcessor<Long, String, Long, String> {
    @Override
    public void process(Record<Long, String> order) {
      KeyValueStore<Long, Long> seen = context().getStateStore("seen");
      if (seen.putIfAbsent(order.key(), order.timestamp()) == null) {
        context().forward(order);
      } else {
        KeyValueStore<Long, Long> repeats = context().getStateStore("repeats");
        Long earlier = repeats.get(order.key());
        repeats.put(order.key(), earlier == null ? 1 : earlier + 1);
      }
    }
  }

  /** Takes the brokers' address, and runs until it is stopped. */
  public static void main(String[] args) {
    Properties properties = new Properties();
    properties.put("application.id", "unique-orders");
    properties.put("bootstrap.servers", args.length > 0 ? args[0] : "localhost:9092");
    KafkaStreams streams = new KafkaStreams(topology(), properties);
    Runtime.getRuntime().addShutdownHook(new Thread(streams::close));
    streams.start();
  }
}
