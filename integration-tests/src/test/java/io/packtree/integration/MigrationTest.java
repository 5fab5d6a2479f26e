package io.packtree.integration;

import static io.packtree.integration.Ledger.assertSame;
import static io.packtree.integration.Ledger.entries;
import static io.packtree.integration.fixture.Application.PACKTREE;
import static io.packtree.integration.fixture.Application.ROCKSDB;
import static io.packtree.integration.fixture.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Workload;
import io.packtree.internal.state.KafkaVersion;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Switching stores where Streams leaves a {@code .checkpoint} behind: always before 4.3, and since
 * then with {@code upgrade.from}. These are the steps of docs/migration.md.
 */
@ExtendWith(OnBroker.class)
class MigrationTest {
  private static final int UPDATES = 1_000;

  /** Kafka 3.9 writes a global store's offset only once it has moved by over 10,000. */
  private static final int PRICES_PER_RUN = 10_100;

  private final Map<Long, Long> prices = new TreeMap<>();
  private Application application;

  @BeforeEach
  void leaveOffsetFiles(Application application) {
    this.application = application;
    if (KafkaVersion.AT_LEAST_4_3) {
      application.set(StreamsConfig.UPGRADE_FROM_CONFIG, "4.2");
    }
  }

  private Instance start(String suppliers, Workload workload, int tasks) {
    application.set(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, suppliers);
    Instance instance = application.start("a", workload);
    instance.awaitTasks(tasks, 0);
    return instance;
  }

  private void deleteOffsetFiles() throws Exception {
    for (Path file : application.offsetFiles("a")) {
      Files.delete(file);
    }
  }

  @Test
  void runsOnTheVersionThatTheBuildAskedFor() {
    String wanted = System.getProperty("streams.version");
    assumeTrue(wanted != null);

    assertThat(StreamsConfig.class.getProtectionDomain().getCodeSource().getLocation().getPath())
        .endsWith("kafka-streams-" + wanted + ".jar");
  }

  /** Checks the totals, adds to them and stops. Returns how many records were restored. */
  private long run(String suppliers, Ledger ledger) throws Exception {
    Instance instance = start(suppliers, new Totals(), 1);
    ledger.assertTotalsIn(instance);
    ledger.send(UPDATES);
    application.awaitCommitted();
    ledger.assertTotalsIn(instance);
    instance.stop();
    assertThat(application.offsetFiles("a")).isNotEmpty();
    return instance.restoredRecords();
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_LEAST_ONCE", "EXACTLY_ONCE"})
  void onlyTheWayBackToRocksDbNeedsAManualStep(Guarantee guarantee) throws Exception {
    application.use(guarantee);
    Ledger ledger = new Ledger(application, 1);
    run(ROCKSDB, ledger);

    assertThat(run(PACKTREE, ledger)).isEqualTo(UPDATES);
    assertThat(run(PACKTREE, ledger)).isZero();

    Instance withoutTheStep = start(ROCKSDB, new Totals(), 1);
    assertThat(entries(Ledger.store(withoutTheStep).all())).isEmpty();
    withoutTheStep.stop();
    deleteOffsetFiles();
    if (KafkaVersion.AT_LEAST_4_3) {
      // RocksDB has taken the offset over by now, so the step comes too late to be enough.
      application.loseState("a");
    }
    assertThat(run(ROCKSDB, ledger)).isEqualTo(3 * UPDATES);

    assertThat(run(PACKTREE, ledger)).isEqualTo(4 * UPDATES);
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_LEAST_ONCE", "EXACTLY_ONCE"})
  void aGlobalStoreIsNeverLeftEmpty(Guarantee guarantee) throws Exception {
    application.use(guarantee);
    application.createTopic("input", 1);
    String topic = application.createTopic("prices", 2).name();
    Workload workload =
        (builder, input) -> {
          Consumed<Long, Long> longs = Consumed.with(Serdes.Long(), Serdes.Long());
          builder.globalTable(topic, longs, Materialized.as("prices"));
          builder.stream(input, longs).foreach((key, value) -> {});
        };
    runGlobal(ROCKSDB, workload, topic);

    if (!KafkaVersion.AT_LEAST_4_3) {
      assertThatThrownBy(() -> start(PACKTREE, workload, 1))
          .hasStackTraceContaining("start the application again");
      deleteOffsetFiles();
    }
    assertThat(runGlobal(PACKTREE, workload, topic)).isEqualTo(PRICES_PER_RUN);
    assertThat(runGlobal(PACKTREE, workload, topic)).isLessThan(PRICES_PER_RUN);
  }

  /** Checks the prices, adds to them and stops. Returns how many records were restored. */
  private long runGlobal(String suppliers, Workload workload, String topic) throws Exception {
    Instance instance = start(suppliers, workload, 1);
    var store = instance.store("prices", QueryableStoreTypes.<Long, Long>keyValueStore());
    assertSame(entries(store.all()), prices);

    List<ProducerRecord<Long, Long>> added = new ArrayList<>();
    for (long product = prices.size(); added.size() < PRICES_PER_RUN; product++) {
      prices.put(product, 7 * product);
      added.add(new ProducerRecord<>(topic, product, 7 * product));
    }
    application.send(added);
    eventually(() -> assertSame(entries(store.all()), prices));
    if (!KafkaVersion.AT_LEAST_4_3) {
      eventually(
          () ->
              assertThat(application.offsetFiles("a"))
                  .anyMatch(file -> file.getParent().endsWith("global")));
    }
    instance.stop();
    return instance.restoredRecords();
  }
}
