package io.packtree.integration;

import static io.packtree.integration.fixture.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Workload;
import io.packtree.streams.PackTreeStores;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What has expired stays away, although the record that made it expire is in no changelog. */
@ExtendWith(OnBroker.class)
class ExpiryTest {
  private static final String STORE = "counts";
  private static final long COUNTED = 1;
  private static final long IGNORED = 0;

  private static final Workload COUNTS =
      (builder, input) ->
          builder.stream(input, Consumed.with(Serdes.Long(), Serdes.Long()))
              .filter((id, value) -> value == COUNTED)
              .groupByKey()
              .count(
                  PackTreeStores.expiringTable(
                      STORE, Duration.ofMinutes(10), Serdes.Long(), Serdes.Long()));

  private final long startMs = System.currentTimeMillis() - Duration.ofHours(1).toMillis();

  @Test
  void throughAPromotionAndARestore(Application application) throws Exception {
    application.use(Guarantee.EXACTLY_ONCE);
    application.set(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, 1);
    // So the task stays with the instance that has its state.
    application.set(StreamsConfig.ACCEPTABLE_RECOVERY_LAG_CONFIG, 0);
    application.createTopic("input", 1);
    Instance active = application.start("a", COUNTS);
    active.awaitTasks(1, 0);
    send(application, 0, 1, COUNTED);
    Instance standby = application.start("b", COUNTS);
    standby.awaitTasks(0, 1);
    active.awaitTasks(1, 0);

    send(application, 6, 2, COUNTED);
    send(application, 12, 3, COUNTED);
    eventually(() -> assertThat(countsIn(standby)).isEqualTo(Map.of(2L, 1L, 3L, 1L)));
    send(application, 16, 0, IGNORED);
    assertThat(countsIn(active)).isEqualTo(Map.of(3L, 1L));

    active.stop();
    standby.awaitTasks(1, 0);
    assertThat(countsIn(standby)).isEqualTo(Map.of(3L, 1L));

    standby.stop();
    Instance restored = application.start("c", COUNTS);
    restored.awaitTasks(1, 0);
    assertThat(restored.restoredRecords()).isEqualTo(3);
    assertThat(countsIn(restored)).isEqualTo(Map.of(3L, 1L));

    send(application, 15, 2, COUNTED);
    send(application, 15, 3, COUNTED);
    assertThat(countsIn(restored)).isEqualTo(Map.of(2L, 1L, 3L, 2L));
    assertThat(application.changelog(STORE).setting("cleanup.policy")).isEqualTo("compact,delete");
    assertThat(application.changelog(STORE).setting("retention.ms")).isEqualTo("87000000");
  }

  private void send(Application application, int minute, long id, long value) throws Exception {
    long timeMs = startMs + Duration.ofMinutes(minute).toMillis();
    application.send(
        List.of(new ProducerRecord<>(application.input().name(), 0, timeMs, id, value)));
    application.awaitCommitted();
  }

  private static Map<Long, Long> countsIn(Instance instance) {
    Map<Long, Long> counts = new TreeMap<>();
    try (var entries =
        instance.store(STORE, QueryableStoreTypes.<Long, Long>keyValueStore()).all()) {
      entries.forEachRemaining(entry -> counts.put(entry.key, entry.value));
    }
    return counts;
  }
}
