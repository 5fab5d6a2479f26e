package io.packtree.examples.dsl;

import java.time.Duration;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.TimeWindows;

/** Counts each user's page views, in all and by the hour. Only one setting mentions PackTree. */
public final class PageViews {
  private PageViews() {}

  public static Properties properties(String bootstrapServers) {
    Properties properties = new Properties();
    properties.put("application.id", "page-views");
    properties.put("bootstrap.servers", bootstrapServers);
    properties.put("dsl.store.suppliers.class", "io.packtree.streams.PackTreeDslStoreSuppliers");
    return properties;
  }

  public static Topology topology() {
    StreamsBuilder builder = new StreamsBuilder();
    KGroupedStream<Long, String> viewsByUser =
        builder.stream("views", Consumed.with(Serdes.Long(), Serdes.String())).groupByKey();

    viewsByUser
        .count(Materialized.as("totals"))
        .toStream()
        .to("total-views", Produced.with(Serdes.Long(), Serdes.Long()));

    viewsByUser
        .windowedBy(TimeWindows.ofSizeWithNoGrace(Duration.ofHours(1)))
        .count(Materialized.as("hours"))
        .toStream()
        .map((hour, count) -> KeyValue.pair(hour.key(), hour.window().startTime() + " " + count))
        .to("hourly-views", Produced.with(Serdes.Long(), Serdes.String()));

    return builder.build();
  }

  /** Takes the brokers' address, and runs until it is stopped. */
  public static void main(String[] args) {
    String bootstrapServers = args.length > 0 ? args[0] : "localhost:9092";
    KafkaStreams streams = new KafkaStreams(topology(), properties(bootstrapServers));
    Runtime.getRuntime().addShutdownHook(new Thread(streams::close));
    streams.start();
  }
}
