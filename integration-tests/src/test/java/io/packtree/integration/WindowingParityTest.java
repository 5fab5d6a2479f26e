package io.packtree.integration;

import static io.packtree.integration.fixture.Application.PACKTREE;
import static io.packtree.integration.fixture.Application.ROCKSDB;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.OnBroker;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Windowed aggregations and stream joins emit the records that they emit on RocksDB, in order. */
@ExtendWith(OnBroker.class)
class WindowingParityTest {
  private static final int RECORDS_PER_RUN = 300;
  private static final String FORMAT = "dsl.store.format";

  /** Recent, or the broker would delete the changelogs; whole hours, so windows fall alike. */
  private final long startMs = Instant.now().truncatedTo(ChronoUnit.HOURS).toEpochMilli();

  private record Result(String kind, long timeMs, String text) {}

  private enum Run {
    ON_ROCKSDB,
    ON_PACKTREE,
    /** In a JVM of its own, whose class path has no RocksDB. */
    WITHOUT_ROCKSDB
  }

  @ParameterizedTest(name = "cache of {0} bytes, format {1}")
  @CsvSource({"0, DEFAULT", "10000000, HEADERS"})
  void inTheTestDriver(long cacheBytes, String format, @TempDir Path directory) {
    Properties settings = new Properties();
    settings.putAll(Windowing.EMIT_AT_ONCE);
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, "windowing");
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0");
    settings.put(StreamsConfig.STATE_DIR_CONFIG, directory.toString());
    settings.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, cacheBytes);
    settings.put(FORMAT, format);

    assertSame(drive(settings, PACKTREE), drive(settings, ROCKSDB));
  }

  private List<Result> drive(Properties settings, String suppliers) {
    settings.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, suppliers);
    StreamsBuilder builder = new StreamsBuilder(new TopologyConfig(new StreamsConfig(settings)));
    new Windowing().define(builder, "input");
    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), settings)) {
      var input =
          driver.createInputTopic("input", Serdes.Long().serializer(), Serdes.Long().serializer());
      Windowing.input("input", startMs, 0, 2 * RECORDS_PER_RUN)
          .forEach(record -> input.pipeInput(record.key(), record.value(), record.timestamp()));
      return driver
          .createOutputTopic(
              "output", Serdes.String().deserializer(), Serdes.String().deserializer())
          .readRecordsToList()
          .stream()
          .map(record -> new Result(record.key(), record.timestamp(), record.value()))
          .toList();
    }
  }

  @Test
  void whenEachStoreRestoresWhatTheOtherWrote(Application subject, Application reference)
      throws Exception {
    compare(
        subject,
        reference,
        "DEFAULT",
        List.of(Run.ON_ROCKSDB, Run.WITHOUT_ROCKSDB, Run.ON_PACKTREE, Run.ON_ROCKSDB));
  }

  @Test
  @Tag("long")
  void andWithHeaders(Application subject, Application reference) throws Exception {
    compare(subject, reference, "HEADERS", List.of(Run.values()));
  }

  private void compare(Application subject, Application reference, String format, List<Run> runs)
      throws Exception {
    assertSame(
        play(subject, format, runs),
        play(reference, format, Collections.nCopies(runs.size(), Run.ON_ROCKSDB)));
  }

  /** Each run starts on an empty disk, and flushes the record cache once, at its end. */
  private List<Result> play(Application application, String format, List<Run> runs)
      throws Exception {
    application.createTopic("input", 1);
    var output = application.createTopic("output", 1);
    Windowing.EMIT_AT_ONCE.forEach(application::set);
    application.set(FORMAT, format);
    application.set(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 50_000_000);
    application.commitOnlyOnRequest();
    for (int i = 0; i < runs.size(); i++) {
      Run run = runs.get(i);
      String host = "host" + i;
      application.set(
          StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG,
          run == Run.ON_ROCKSDB ? ROCKSDB : PACKTREE);
      application.send(
          Windowing.input(
              application.input().name(), startMs, i * RECORDS_PER_RUN, RECORDS_PER_RUN));
      Runnable stop =
          run == Run.WITHOUT_ROCKSDB
              ? application.startChild(host, Windowing.class)::kill
              : application.start(host, new Windowing())::stop;
      application.awaitCommitted();
      stop.run();
      assertThat(application.packTreeFiles(host, "inner-this-join-store").isEmpty())
          .isEqualTo(run == Run.ON_ROCKSDB);
    }
    return output.committed().stream()
        .map(
            record ->
                new Result(
                    new String(record.key(), UTF_8),
                    record.timestamp(),
                    new String(record.value(), UTF_8)))
        .toList();
  }

  private static void assertSame(List<Result> actual, List<Result> expected) {
    for (String kind : Windowing.KINDS) {
      assertThat(ofKind(actual, kind))
          .as(kind)
          .hasSizeGreaterThan(50)
          .containsExactlyElementsOf(ofKind(expected, kind));
    }
  }

  private static List<Result> ofKind(List<Result> results, String kind) {
    return results.stream().filter(result -> result.kind().equals(kind)).toList();
  }
}
