package io.packtree.integration;

import static io.packtree.integration.Ledger.assertSame;
import static io.packtree.integration.fixture.Application.PACKTREE;
import static io.packtree.integration.fixture.Application.ROCKSDB;
import static io.packtree.integration.fixture.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.ChildInstance;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Workload;
import io.packtree.internal.kafka.directory.OffsetFile;
import io.packtree.internal.kafka.spec.KafkaVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.io.file.PathUtils;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Materialized;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Switching stores where Streams leaves a {@code .checkpoint} behind: always before 4.3, and since
 * then with {@code upgrade.from}.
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

  @Test
  void runsOnTheVersionThatTheBuildAskedFor() {
    String wanted = System.getProperty("streams.version");
    assumeTrue(wanted != null);

    assertThat(StreamsConfig.class.getProtectionDomain().getCodeSource().getLocation().getPath())
        .endsWith("kafka-streams-" + wanted + ".jar");
  }

  /** Checks the totals, adds to them and stops. Returns how many records were restored. */
  private long run(String suppliers, Ledger ledger) throws Exception {
    Instance instance = application.startOn(suppliers, new Totals());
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
  void theWayBackRestoresOrNamesTheRemedy(Guarantee guarantee) throws Exception {
    application.use(guarantee);
    Ledger ledger = new Ledger(application, 1);
    run(ROCKSDB, ledger);
    assertThat(run(PACKTREE, ledger)).isZero();
    assertThat(run(PACKTREE, ledger)).isZero();

    if (KafkaVersion.AT_LEAST_4_3) {
      followTheRemedy(new Totals(), "0_0");
    }

    assertThat(run(ROCKSDB, ledger)).isEqualTo(3 * UPDATES);
    assertThat(run(PACKTREE, ledger)).isZero();
  }

  @Test
  void theWayBackAfterAKillNeverGivesAnEmptyStore() throws Exception {
    Ledger ledger = new Ledger(application, 1);
    run(PACKTREE, ledger);
    ChildInstance child = application.startChild("a", Totals.class);
    ledger.send(UPDATES);
    application.awaitCommitted();
    child.kill();

    followTheRemedy(new Totals(), "0_0");

    assertThat(run(ROCKSDB, ledger)).isEqualTo(2 * UPDATES);
  }

  /** Before 4.3, Streams ignores an error in opening a segment. */
  @ParameterizedTest
  @EnumSource
  void theWayBackNeverGivesEmptyWindows(UnloggedWindows kind) throws Exception {
    Workload workload = kind.keptFor(Duration.ofDays(1));
    new Ledger(application, 1).send(10);
    Instance instance = application.startOn(PACKTREE, workload);
    application.awaitCommitted();
    instance.stop();
    Path segments = application.taskDirectory("a", "0_0").resolve(UnloggedWindows.STORE);
    Path segment = segments.resolve(UnloggedWindows.STORE + ".0");
    Path position = segments.resolveSibling(UnloggedWindows.STORE + ".position");

    assertThat(application.failToStartOn(ROCKSDB, workload))
        .hasStackTraceContaining("delete " + segment + " and " + position + " to start empty");

    PathUtils.deleteDirectory(segment);
    Files.delete(position);
    application.startOn(ROCKSDB, workload);
  }

  private void followTheRemedy(Workload workload, String task) throws Exception {
    Path directory = application.taskDirectory("a", task);
    assertThat(application.failToStartOn(ROCKSDB, workload))
        .hasStackTraceContaining("To return to RocksDB, move " + directory + " out of")
        .hasStackTraceContaining("packtree to-rocksdb " + directory.getParent());
    if (Files.exists(directory)) {
      PathUtils.deleteDirectory(directory);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_LEAST_ONCE", "EXACTLY_ONCE"})
  void aGlobalStoreIsNeverLeftEmpty(Guarantee guarantee) throws Exception {
    application.use(guarantee);
    application.createTopic("input", 1);
    String topic = application.createTopic("input-prices", 2).name();
    runGlobal(ROCKSDB, topic);
    assertThat(runGlobal(PACKTREE, topic)).isLessThan(PRICES_PER_RUN);

    PathUtils.deleteDirectory(application.taskDirectory("a", "global").resolve("packtree"));
    assertThat(runGlobal(PACKTREE, topic)).isEqualTo(2 * PRICES_PER_RUN);

    followTheRemedy(new Prices(), "global");
    assertThat(runGlobal(ROCKSDB, topic)).isEqualTo(3 * PRICES_PER_RUN);
  }

  @ParameterizedTest
  @EnumSource(names = {"AT_LEAST_ONCE", "EXACTLY_ONCE"})
  void aQuietGlobalStoreStartsAtAnyAge(Guarantee guarantee) throws Exception {
    application.use(guarantee);
    application.set("packtree.checkpoint.max.age.ms", 0);
    application.createTopic("input", 1);
    String topic = application.createTopic("input-prices", 2).name();
    runGlobal(PACKTREE, topic);
    prices.put(0L, 1L);
    application.send(List.of(new ProducerRecord<>(topic, 0L, 1L)));

    Instance afterACleanStop = application.startOn(PACKTREE, new Prices());
    assertSame(Prices.in(afterACleanStop), prices);
    afterACleanStop.stop();
    assertThat(afterACleanStop.restoredRecords()).isLessThan(PRICES_PER_RUN);

    prices.put(0L, 2L);
    application.send(List.of(new ProducerRecord<>(topic, 0L, 2L)));
    ChildInstance child = application.startChild("a", Prices.class);
    application.send(List.of(new ProducerRecord<>(application.input().name(), 0L, 0L)));
    application.awaitCommitted();
    child.kill();

    assertSame(Prices.in(application.startOn(PACKTREE, new Prices())), prices);
  }

  @Test
  void aTableKeepsItsStateWhenItGetsAChangelogOfItsOwn() throws Exception {
    String input = application.createTopic("input", 1).name();
    Workload table =
        (builder, topic) -> builder.table(topic, Prices.LONGS, Materialized.as(Prices.STORE));
    application.send(
        List.of(new ProducerRecord<>(input, 1L, 10L), new ProducerRecord<>(input, 2L, 20L)));

    for (String optimization : List.of("all", "none", "none", "all")) {
      application.set(StreamsConfig.TOPOLOGY_OPTIMIZATION_CONFIG, optimization);
      Instance instance = application.startOn(PACKTREE, table);
      application.awaitCommitted();
      assertSame(Prices.in(instance), new TreeMap<>(Map.of(1L, 10L, 2L, 20L)));
      instance.stop();
    }
  }

  @Test
  @Tag("kafka-4.4")
  void anOffsetFileThatIsAheadOfTheStoreSkipsNoRecord() throws Exception {
    application.use(Guarantee.TRANSACTIONAL);
    application.commitOnlyOnRequest();
    application.set(
        StreamsConfig.restoreConsumerPrefix(ConsumerConfig.MAX_POLL_RECORDS_CONFIG), 100);
    Ledger ledger = new Ledger(application, 1);
    for (String host : List.of("a", "b")) {
      Instance instance = application.start(host, new Totals());
      ledger.send(host.equals("a") ? 1 : UPDATES - 1);
      ledger.commit();
      instance.stop();
    }
    application.set(Instance.FAIL_IN_RESTORE, true);
    assertThat(application.failToStartOn(PACKTREE, new Totals()))
        .hasStackTraceContaining(Instance.FAIL_IN_RESTORE);
    application.unset(Instance.FAIL_IN_RESTORE);

    ledger.assertTotalsIn(application.startOn(PACKTREE, new Totals()));
  }

  private static long sumOfOffsetsIn(Path file) throws IOException {
    return new OffsetFile(file).read().values().stream().mapToLong(Long::longValue).sum();
  }

  /** Checks the prices, adds to them and stops. Returns how many records were restored. */
  private long runGlobal(String suppliers, String topic) throws Exception {
    Instance instance = application.startOn(suppliers, new Prices());
    assertSame(Prices.in(instance), prices);

    List<ProducerRecord<Long, Long>> added = new ArrayList<>();
    for (long product = prices.size(); added.size() < PRICES_PER_RUN; product++) {
      prices.put(product, 7 * product);
      added.add(new ProducerRecord<>(topic, product, 7 * product));
    }
    application.send(added);
    eventually(() -> assertSame(Prices.in(instance), prices));
    if (!KafkaVersion.AT_LEAST_4_3) {
      Path file = application.taskDirectory("a", "global").resolve(".checkpoint");
      eventually(() -> assertThat(sumOfOffsetsIn(file)).isGreaterThan(prices.size() - 100));
    }
    instance.stop();
    return instance.restoredRecords();
  }
}
