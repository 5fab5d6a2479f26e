package io.packtree.examples.queries;

import io.packtree.examples.internal.LocalBroker;
import io.packtree.examples.internal.Topics;
import io.packtree.streams.PackTreeStores;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.commons.io.file.PathUtils;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;

/** Adds up purchases by customer on a local broker, and prints a {@link SpendingReport}. */
public final class LiveQueries {
  static final Set<Integer> PARTITIONS = Set.of(0, 1, 2);

  private static final String PURCHASES = "purchases";
  static final String TOTALS = "totals";
  static final String MINUTES = "totals-by-minute";
  static final Instant OPENING_TIME = Instant.parse("2026-01-01T09:00:00Z");
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private LiveQueries() {}

  public static void main(String[] args) throws Exception {
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "error");
    Path directory = Files.createTempDirectory("packtree-queries");
    try {
      run(directory).forEach(System.out::println);
    } finally {
      PathUtils.deleteDirectory(directory);
    }
  }

  static List<String> run(Path directory) throws Exception {
    try (LocalBroker broker = LocalBroker.start(directory.resolve("broker"))) {
      Position lastPurchases = sendPurchases(broker.address());
      StreamsConfig config =
          new StreamsConfig(
              Map.of(
                  StreamsConfig.APPLICATION_ID_CONFIG, "live-queries",
                  StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, broker.address(),
                  StreamsConfig.STATE_DIR_CONFIG, directory.resolve("state").toString()));
      try (KafkaStreams streams = new KafkaStreams(topology(), config)) {
        streams.start();
        return whenCaughtUp(new SpendingReport(streams, PositionBound.at(lastPurchases)));
      }
    }
  }

  private static Topology topology() {
    StreamsBuilder builder = new StreamsBuilder();
    KGroupedStream<Long, Long> purchases =
        builder.stream(PURCHASES, Consumed.with(Serdes.Long(), Serdes.Long())).groupByKey();
    purchases.reduce(
        Long::sum,
        // Aggregates do not see what is still in the record cache.
        Materialized.<Long, Long>as(PackTreeStores.timestampedKeyValueStore(TOTALS))
            .withCachingDisabled());
    Duration minute = Duration.ofMinutes(1);
    purchases
        .windowedBy(TimeWindows.ofSizeWithNoGrace(minute))
        .reduce(
            Long::sum,
            Materialized.<Long, Long>as(
                    PackTreeStores.timestampedWindowStore(
                        MINUTES, Duration.ofHours(1), minute, false))
                .withCachingDisabled());
    return builder.build();
  }

  /** Customers 1 to 1,000 each buy once a minute for ten minutes, for as much as their number. */
  private static Position sendPurchases(String address)
      throws ExecutionException, InterruptedException {
    Map<String, Object> config = Map.of(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, address);
    try (Admin admin = Admin.create(config)) {
      Topics.create(admin, PURCHASES, PARTITIONS.size());
    }
    List<Future<RecordMetadata>> sent = new ArrayList<>();
    try (var producer = new KafkaProducer<>(config, new LongSerializer(), new LongSerializer())) {
      for (long purchase = 0; purchase < 10_000; purchase++) {
        long customer = 1 + purchase % 1000;
        long timeMs = OPENING_TIME.plusSeconds(60 * (purchase / 1000)).toEpochMilli();
        sent.add(producer.send(new ProducerRecord<>(PURCHASES, null, timeMs, customer, customer)));
      }
    }
    Position position = Position.emptyPosition();
    for (Future<RecordMetadata> future : sent) {
      RecordMetadata record = future.get();
      position = position.withComponent(PURCHASES, record.partition(), record.offset());
    }
    return position;
  }

  /** A merge throws this exception for as long as a partition is absent or behind the bound. */
  private static List<String> whenCaughtUp(SpendingReport report) throws InterruptedException {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (true) {
      try {
        return report.lines();
      } catch (InvalidStateStoreException notYet) {
        if (Instant.now().isAfter(deadline)) {
          throw notYet;
        }
        Thread.sleep(100);
      }
    }
  }
}
