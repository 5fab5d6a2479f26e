package io.packtree.integration;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Topic;
import io.packtree.integration.fixture.Workload;
import io.packtree.streams.PackTreeStores;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Orders are joined with the price that was valid at their own time. */
@ExtendWith(OnBroker.class)
class VersionedTableTest {
  private static final String STORE = "prices";
  private static final Duration HISTORY = Duration.ofMinutes(10);
  private static final int PRODUCTS = 20;
  private static final long NO_PRICE = -1;

  private final SplittableRandom random = new SplittableRandom(1);
  private final long startMs = System.currentTimeMillis() - HISTORY.toMillis();
  private final Map<Long, TreeMap<Long, Long>> prices = new TreeMap<>();
  private final List<Long> expected = new ArrayList<>();

  @Test
  void joinsThroughATakeoverAndRestoresInBothDirections(Application application) throws Exception {
    application.createTopic("input", 1);
    Topic changes = application.createTopic("changes", 1);
    Topic output = application.createTopic("output", 1);

    for (String step : List.of("RocksDB", "takeover", "restore", "RocksDB restores")) {
      if (step.contains("restore")) {
        application.loseState("a");
      }
      Instance instance =
          application.start("a", pricing(changes, output, step.startsWith("RocksDB")));
      instance.awaitTasks(1, 0);
      assertThat(instance.restoredRecords() > 0).as(step).isEqualTo(step.contains("restore"));
      application.send(orders(application.input()));
      application.awaitCommitted();
      application.send(reprice(changes));
      application.awaitCommitted(changes);
      instance.stop();
    }

    assertThat(output.committed())
        .map(record -> ByteBuffer.wrap(record.value()).getLong())
        .isEqualTo(expected);
  }

  private static Workload pricing(Topic changes, Topic output, boolean onRocksDb) {
    Consumed<Long, Long> longs = Consumed.with(Serdes.Long(), Serdes.Long());
    return (builder, orders) -> {
      var store =
          onRocksDb
              ? Stores.persistentVersionedKeyValueStore(STORE, HISTORY)
              : PackTreeStores.versionedKeyValueStore(STORE, HISTORY);
      builder.stream(orders, longs)
          .leftJoin(
              builder.table(changes.name(), longs, Materialized.as(store)),
              (quantity, price) -> price == null ? NO_PRICE : price)
          .to(output.name(), Produced.with(Serdes.Long(), Serdes.Long()));
    };
  }

  /** In no order of time, and with withdrawals. */
  private List<ProducerRecord<Long, Long>> reprice(Topic topic) {
    List<ProducerRecord<Long, Long>> changes = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      long product = random.nextInt(PRODUCTS);
      long timeMs = startMs + random.nextLong(HISTORY.toMillis());
      Long price = random.nextInt(4) == 0 ? null : random.nextLong(1000);
      prices.computeIfAbsent(product, unused -> new TreeMap<>()).put(timeMs, price);
      changes.add(new ProducerRecord<>(topic.name(), 0, timeMs, product, price));
    }
    return changes;
  }

  private List<ProducerRecord<Long, Long>> orders(Topic topic) {
    List<ProducerRecord<Long, Long>> orders = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      long product = random.nextInt(PRODUCTS);
      long timeMs = startMs + random.nextLong(HISTORY.toMillis());
      expected.add(
          Optional.ofNullable(prices.get(product))
              .map(history -> history.floorEntry(timeMs))
              .map(Map.Entry::getValue)
              .orElse(NO_PRICE));
      orders.add(new ProducerRecord<>(topic.name(), 0, timeMs, product, 1L));
    }
    return orders;
  }
}
