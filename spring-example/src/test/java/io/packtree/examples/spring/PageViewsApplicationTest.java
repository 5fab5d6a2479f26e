package io.packtree.examples.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.packtree.examples.internal.LocalBroker;
import io.packtree.examples.internal.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.kafka.config.StreamsBuilderFactoryBean;

/** Runs the application with its own application.properties, against a broker in this process. */
class PageViewsApplicationTest {
  @TempDir static Path brokerDirectory;
  private static LocalBroker broker;

  @TempDir Path stateDirectory;

  @BeforeAll
  static void startBroker() throws Exception {
    broker = LocalBroker.start(brokerDirectory);
    try (Admin admin = Admin.create(client())) {
      Topics.create(admin, "views", 1);
    }
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @Test
  void countsViewsInPackTree() {
    sendViewsBy(7, 8, 7, 9, 7, 8);

    // Without Spring's prefix a setting never reaches Streams, so the file's 64MB must hold.
    try (ConfigurableApplicationContext context = start("--packtree.cache.bytes=1MB")) {
      KafkaStreams streams = context.getBean(StreamsBuilderFactoryBean.class).getKafkaStreams();
      await()
          .atMost(Duration.ofMinutes(1))
          .ignoreException(InvalidStateStoreException.class)
          .untilAsserted(
              () ->
                  assertThat(totals(streams))
                      .containsExactly(
                          KeyValue.pair(7L, 3L), KeyValue.pair(8L, 2L), KeyValue.pair(9L, 1L)));

      assertThat(streams.metrics().values())
          .filteredOn(metric -> metric.metricName().name().equals("page-cache-capacity-bytes"))
          .map(metric -> ((Number) metric.metricValue()).longValue())
          .containsExactly(64L << 20);
    }
    Path task = stateDirectory.resolve("page-views/0_0");
    assertThat(task.resolve("packtree/totals/data.packtree")).isRegularFile();
    assertThat(task.resolve("rocksdb")).doesNotExist();
  }

  @Test
  void doesNotStartWithASettingInSpringsOwnSpelling() {
    assertThatThrownBy(
            () -> start("--spring.kafka.streams.properties.packtree.cache-bytes=1GB").close())
        .rootCause()
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("packtree.cache-bytes. Did you mean packtree.cache.bytes?");
  }

  private ConfigurableApplicationContext start(String... settings) {
    List<String> arguments = new ArrayList<>(List.of(settings));
    arguments.add("--spring.kafka.bootstrap-servers=" + broker.address());
    arguments.add("--spring.kafka.streams.bootstrap-servers=" + broker.address());
    arguments.add("--spring.kafka.streams.state-dir=" + stateDirectory);
    return SpringApplication.run(PageViewsApplication.class, arguments.toArray(String[]::new));
  }

  private static void sendViewsBy(long... users) {
    try (var producer =
        new KafkaProducer<>(client(), new LongSerializer(), new StringSerializer())) {
      for (long user : users) {
        var unused = producer.send(new ProducerRecord<>("views", user, "/home"));
      }
    }
  }

  private static List<KeyValue<Long, Long>> totals(KafkaStreams streams) {
    ReadOnlyKeyValueStore<Long, Long> store =
        streams.store(
            StoreQueryParameters.fromNameAndType("totals", QueryableStoreTypes.keyValueStore()));
    List<KeyValue<Long, Long>> totals = new ArrayList<>();
    try (var entries = store.all()) {
      entries.forEachRemaining(totals::add);
    }
    return totals;
  }

  private static Map<String, Object> client() {
    return Map.of("bootstrap.servers", broker.address());
  }
}
