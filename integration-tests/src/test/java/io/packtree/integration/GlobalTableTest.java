package io.packtree.integration;

import static io.packtree.integration.Ledger.assertSame;
import static io.packtree.integration.Ledger.entries;
import static io.packtree.integration.fixture.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Topic;
import io.packtree.integration.fixture.Workload;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.GlobalKTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OnBroker.class)
class GlobalTableTest {
  private static final String STORE = "prices";
  private static final int PRODUCTS = 1_500;

  private final NavigableMap<Long, Long> prices = new TreeMap<>();

  @Test
  void loadsFollowsJoinsAndRestores(Application application) throws Exception {
    application.createTopic("input", 1);
    Topic source = application.createTopic("prices", 3);
    Topic output = application.createTopic("output", 1);
    Workload pricing = pricing(source, output);

    application.send(reprice(source, 1));
    Instance first = application.start("a", pricing);
    first.awaitTasks(1, 0);
    assertPricesIn(first);
    application.send(reprice(source, 2));
    eventually(() -> assertPricesIn(first));
    first.stop();
    assertThat(application.packTreeFiles("a", STORE)).isNotEmpty();

    application.send(reprice(source, 3));
    Instance resumed = application.start("a", pricing);
    resumed.awaitTasks(1, 0);
    assertPricesIn(resumed);
    assertThat(resumed.restoredRecords()).isEqualTo(PRODUCTS / 3);
    resumed.stop();

    application.loseState("a");
    Instance restored = application.start("a", pricing);
    application.send(orderTwoOfEach(application.input()));
    application.awaitCommitted();
    assertPricesIn(restored);
    NavigableMap<Long, Long> costs = new TreeMap<>(prices);
    costs.replaceAll((product, price) -> 2 * price);
    assertSame(output.committed().stream().map(GlobalTableTest::decode).toList(), costs);
  }

  private static Workload pricing(Topic source, Topic output) {
    Consumed<Long, Long> longs = Consumed.with(Serdes.Long(), Serdes.Long());
    return (builder, orders) -> {
      GlobalKTable<Long, Long> table =
          builder.globalTable(source.name(), longs, Materialized.as(STORE));
      builder.stream(orders, longs)
          .join(table, (product, quantity) -> product, (quantity, price) -> quantity * price)
          .to(output.name(), Produced.with(Serdes.Long(), Serdes.Long()));
    };
  }

  /** Changes every {@code step}th product. Some are withdrawn, and come back at another step. */
  private List<ProducerRecord<Long, Long>> reprice(Topic source, int step) {
    List<ProducerRecord<Long, Long>> changes = new ArrayList<>();
    for (long product = 0; product < PRODUCTS; product += step) {
      Long price = product % 7 == step ? null : 1_000 * product + step;
      prices.compute(product, (unused, old) -> price);
      changes.add(new ProducerRecord<>(source.name(), product, price));
    }
    return changes;
  }

  private static List<ProducerRecord<Long, Long>> orderTwoOfEach(Topic orders) {
    return LongStream.range(0, PRODUCTS)
        .mapToObj(product -> new ProducerRecord<>(orders.name(), product, 2L))
        .toList();
  }

  private void assertPricesIn(Instance instance) {
    assertSame(
        entries(instance.store(STORE, QueryableStoreTypes.<Long, Long>keyValueStore()).all()),
        prices);
  }

  private static Map.Entry<Long, Long> decode(ConsumerRecord<byte[], byte[]> record) {
    return Map.entry(
        ByteBuffer.wrap(record.key()).getLong(), ByteBuffer.wrap(record.value()).getLong());
  }
}
