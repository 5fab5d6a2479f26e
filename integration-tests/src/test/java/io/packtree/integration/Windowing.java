package io.packtree.integration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;

import io.packtree.integration.fixture.Workload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.SlidingWindows;
import org.apache.kafka.streams.kstream.StreamJoined;
import org.apache.kafka.streams.kstream.TimeWindowedKStream;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;

/**
 * Every kind of windowed aggregation and stream join, in one task, so that the input alone decides
 * the output. Results go to one topic, with their kind as the key.
 */
public final class Windowing implements Workload {
  static final List<String> KINDS =
      List.of(
          "tumbling",
          "hopping",
          "sliding",
          "session",
          "tumbling-final",
          "hopping-final",
          "sliding-final",
          "session-final",
          "inner",
          "left",
          "outer");

  /** Without these, the wall clock decides when closed windows and unjoined records are emitted. */
  static final Map<String, Long> EMIT_AT_ONCE =
      Map.of(
          "__emit.interval.ms.kstreams.windowed.aggregation__", 0L,
          "__emit.interval.ms.kstreams.outer.join.spurious.results.fix__", 0L);

  private static final long COMMIT = -1;
  private static final Duration GRACE = ofSeconds(6);

  /** Keys of different lengths, some the prefix of others. */
  private static final Serde<Long> DECIMAL =
      Serdes.serdeFrom(
          (topic, key) -> key.toString().getBytes(UTF_8),
          (topic, bytes) -> Long.valueOf(new String(bytes, UTF_8)));

  static String outputOf(String inputTopic) {
    return inputTopic.replaceFirst("input$", "output");
  }

  /**
   * Out of order, with equal times, gaps and records that are too late. The last asks to commit.
   */
  static List<ProducerRecord<Long, Long>> input(String topic, long startMs, int from, int count) {
    SplittableRandom random = new SplittableRandom(from);
    List<ProducerRecord<Long, Long>> records = new ArrayList<>();
    for (long n = from; n < from + count; n++) {
      long delayMs = random.nextInt(random.nextInt(10) == 0 ? 90_000 : 5000);
      long timeMs = startMs + (100 * n + 9000 * (n / 170) - delayMs) / 250 * 250;
      long key = random.nextLong(random.nextBoolean() ? 3 : 120);
      records.add(new ProducerRecord<>(topic, 0, timeMs, key, random.nextLong(1000)));
    }
    records.add(new ProducerRecord<>(topic, 0, startMs, 0L, COMMIT));
    return records;
  }

  @Override
  public void define(StreamsBuilder builder, String inputTopic) {
    KStream<Long, Long> events =
        builder.stream(inputTopic, Consumed.with(Serdes.Long(), Serdes.Long()))
            .processValues(CommitOnRequest::new);
    Map<String, KStream<?, Long>> results = new TreeMap<>();
    aggregate(events, EmitStrategy.onWindowUpdate(), "", results);
    aggregate(events, EmitStrategy.onWindowClose(), "-final", results);

    KStream<Long, Long> even = events.filter((key, value) -> value % 2 == 0);
    KStream<Long, Long> odd = events.filter((key, value) -> value % 2 != 0);
    JoinWindows near = JoinWindows.ofTimeDifferenceAndGrace(ofSeconds(2), GRACE);
    var joined = StreamJoined.with(DECIMAL, Serdes.Long(), Serdes.Long());
    results.put("inner", even.join(odd, Windowing::fold, near, joined.withStoreName("inner")));
    results.put("left", even.leftJoin(odd, Windowing::fold, near, joined.withStoreName("left")));
    results.put("outer", even.outerJoin(odd, Windowing::fold, near, joined.withStoreName("outer")));

    results.forEach(
        (kind, result) ->
            result
                .map((key, value) -> KeyValue.pair(kind, key + " " + value))
                .to(outputOf(inputTopic), Produced.with(Serdes.String(), Serdes.String())));
  }

  private static void aggregate(
      KStream<Long, Long> events,
      EmitStrategy strategy,
      String suffix,
      Map<String, KStream<?, Long>> results) {
    KGroupedStream<Long, Long> groups = events.groupByKey(Grouped.with(DECIMAL, Serdes.Long()));
    TimeWindows tumbling = TimeWindows.ofSizeAndGrace(ofSeconds(4), GRACE);
    Map<String, TimeWindowedKStream<Long, Long>> windowed = new TreeMap<>();
    windowed.put("tumbling" + suffix, groups.windowedBy(tumbling));
    windowed.put(
        "hopping" + suffix, groups.windowedBy(tumbling.advanceBy(Duration.ofMillis(1500))));
    windowed.put(
        "sliding" + suffix,
        groups.windowedBy(SlidingWindows.ofTimeDifferenceAndGrace(ofSeconds(2), GRACE)));
    windowed.forEach(
        (kind, windows) ->
            results.put(
                kind,
                windows
                    .emitStrategy(strategy)
                    .reduce(Windowing::fold, Materialized.as(kind))
                    .toStream()));
    results.put(
        "session" + suffix,
        groups
            .windowedBy(SessionWindows.ofInactivityGapAndGrace(ofSeconds(1), GRACE))
            .emitStrategy(strategy)
            .reduce(Windowing::fold, Materialized.as("session" + suffix))
            .toStream());
  }

  /** Depends on the order of its arguments, so that a wrong order of reads shows. */
  private static Long fold(Long first, Long second) {
    return 1009 * (first == null ? -7 : first) + (second == null ? -7 : second);
  }

  private static final class CommitOnRequest extends ContextualFixedKeyProcessor<Long, Long, Long> {
    @Override
    public void process(FixedKeyRecord<Long, Long> record) {
      if (record.value() == COMMIT) {
        context().commit();
      } else {
        context().forward(record);
      }
    }
  }
}
