package io.packtree.benchmarks.nexmark.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.benchmarks.nexmark.event.Event;
import io.packtree.benchmarks.nexmark.event.Generator;
import io.packtree.benchmarks.nexmark.event.JsonSerde;
import io.packtree.benchmarks.nexmark.event.Kind;
import io.packtree.benchmarks.nexmark.run.Guarantee;
import io.packtree.benchmarks.nexmark.run.Run;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.Peer;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class QueryTest {
  private static final Generator GENERATOR = new Generator(3000, 50, 10);
  private static final String RESULTS = "results";
  private static final Serializer<Object> JSON = new JsonSerde<>(Object.class).serializer();

  private static final Comparator<Integer> BY_TIME = Comparator.naturalOrder();
  private static final Comparator<Integer> BIDS_FIRST_PERSONS_LAST =
      Comparator.comparing(Kind::of).reversed();

  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource
  void bothStoresAgreeWithPlainJavaWhicheverTopicIsAhead(Query query) {
    List<Event> events = IntStream.range(0, GENERATOR.events()).mapToObj(GENERATOR::event).toList();
    Map<String, String> expected = new HashMap<>();
    PlainJava.of(events)
        .results(query)
        .forEach(
            (key, value) ->
                expected.put(key.toString(), new String(JSON.serialize(RESULTS, value), UTF_8)));

    assertThat(expected).hasSizeGreaterThanOrEqualTo(5);
    assertThat(run(query, Peer.ROCKSDB, BY_TIME)).isEqualTo(expected);
    assertThat(run(query, Peer.PACKTREE, BY_TIME)).isEqualTo(expected);
    if (query.reads().size() > 1) {
      assertThat(run(query, Peer.PACKTREE, BIDS_FIRST_PERSONS_LAST)).isEqualTo(expected);
      assertThat(run(query, Peer.PACKTREE, BIDS_FIRST_PERSONS_LAST.reversed())).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @EnumSource
  void theGracePeriodOutlastsTheInput(Query query) {
    Generator full = query.generator();

    assertThat(full.event(full.events() - 1).dateTime() - full.event(0).dateTime())
        .isLessThan(Dsl.GRACE.toMillis());
  }

  private Map<String, String> run(Query query, Peer peer, Comparator<Integer> order) {
    StreamsBuilder builder = new StreamsBuilder();
    query.define(query.sourcesIn(builder), RESULTS);
    Properties settings =
        new Run(query, Guarantee.AT_LEAST_ONCE, peer, Effort.FULL)
            .settings("127.0.0.1:1", directory);
    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), settings)) {
      for (int number : GENERATOR.numbersOf(query.reads()).boxed().sorted(order).toList()) {
        Event event = GENERATOR.event(number);
        driver
            .createInputTopic(query.topicOf(Kind.of(number)), new LongSerializer(), JSON)
            .pipeInput(event.key(), event, event.dateTime());
      }
      Map<String, String> results =
          driver
              .createOutputTopic(RESULTS, new StringDeserializer(), new StringDeserializer())
              .readKeyValuesToMap();
      results.values().removeIf(Objects::isNull);
      return results;
    }
  }
}
