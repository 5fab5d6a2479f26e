package io.packtree.integration;

import static io.packtree.integration.fixture.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.inspect.ReadOnlyDatabase;
import io.packtree.internal.kafka.directory.Freshness;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** An instance returns to a changelog that the broker has trimmed, and then stands idle. */
@ExtendWith(OnBroker.class)
class ChangelogTest {
  private static final String STORE = "days";

  private static void countByDay(StreamsBuilder builder, String input) {
    builder.stream(input, Prices.LONGS)
        .groupByKey()
        .windowedBy(TimeWindows.ofSizeWithNoGrace(Duration.ofDays(1)))
        .count(Materialized.as(STORE));
  }

  private static Instance run(Application application, String host, int keys) throws Exception {
    Instance instance = application.start(host, ChangelogTest::countByDay);
    instance.awaitTasks(1, 0);
    String input = application.input().name();
    application.send(
        LongStream.range(0, keys)
            .mapToObj(key -> new ProducerRecord<Long, Long>(input, 0, 1000L, key, 1L))
            .toList());
    application.awaitCommitted();
    return instance;
  }

  private static Freshness freshnessOf(Path store) throws IOException {
    try (ReadOnlyDatabase database = ReadOnlyDatabase.open(new ReadOnlyDisk(store))) {
      return Freshness.read(new ReadOnlyDisk(store), database.commit());
    }
  }

  @Test
  void itKeepsItsWindowsAndItsCheckpointStaysCurrent(Application application) throws Exception {
    application.set("packtree.checkpoint.max.age.ms", 2000);
    application.set("packtree.checkpoint.interval.ms", 100);
    application.createTopic("input", 1);
    run(application, "a", 1000).stop();
    run(application, "b", 1).stop();
    application.changelog(STORE).trim();

    Instance instance = run(application, "a", 0);

    List<Object> windows = new ArrayList<>();
    try (var all = instance.store(STORE, QueryableStoreTypes.windowStore()).all()) {
      all.forEachRemaining(windows::add);
    }
    assertThat(windows).hasSize(1000);
    Path store = application.taskDirectory("a", "0_0").resolve("packtree").resolve(STORE);
    long laterMs = System.currentTimeMillis() + 300;
    eventually(() -> assertThat(freshnessOf(store).currentAtMs()).isGreaterThan(laterMs));
  }
}
