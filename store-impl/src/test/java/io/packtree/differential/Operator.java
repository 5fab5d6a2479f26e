package io.packtree.differential;

import static java.time.Duration.ofSeconds;

import java.time.Duration;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.CogroupedKStream;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.GlobalKTable;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.SlidingWindows;
import org.apache.kafka.streams.kstream.Suppressed;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.state.WindowStore;

/**
 * The DSL's stateful operators, on the topics "left" and "right". Aggregates are joined strings, so
 * they show which records were counted and in what order.
 */
enum Operator {
  AGGREGATIONS,
  TABLE_AGGREGATION,
  TUMBLING,
  TUMBLING_ON_CLOSE,
  HOPPING,
  HOPPING_ON_CLOSE,
  SLIDING,
  SLIDING_ON_CLOSE,
  SESSIONS,
  SESSIONS_ON_CLOSE,
  COGROUP,
  COGROUP_TUMBLING,
  COGROUP_SLIDING,
  COGROUP_SESSIONS,
  SUPPRESS_UNTIL_CLOSE,
  SUPPRESS_FOR_A_TIME,
  STREAM_JOIN,
  STREAM_LEFT_JOIN,
  STREAM_OUTER_JOIN,
  STREAM_SELF_JOIN,
  STREAM_TABLE_JOINS,
  TABLE_JOINS,
  FOREIGN_KEY_JOINS,
  GLOBAL_TABLE_JOINS;

  static final String OUTPUT = "output";

  private static final Serde<String> TEXT = Serdes.String();

  private static final TimeWindows MINUTES = TimeWindows.ofSizeWithNoGrace(ofSeconds(60));
  private static final TimeWindows HOPS =
      TimeWindows.ofSizeAndGrace(ofSeconds(90), ofSeconds(40)).advanceBy(ofSeconds(30));
  private static final SlidingWindows SLIDES =
      SlidingWindows.ofTimeDifferenceAndGrace(ofSeconds(30), ofSeconds(20));
  private static final SessionWindows GAPS =
      SessionWindows.ofInactivityGapAndGrace(ofSeconds(10), ofSeconds(40));
  private static final JoinWindows NEAR =
      JoinWindows.ofTimeDifferenceAndGrace(ofSeconds(20), ofSeconds(30)).before(ofSeconds(10));

  void define(StreamsBuilder in, boolean retainsWindows) {
    switch (this) {
      case AGGREGATIONS -> {
        var grouped = left(in).groupByKey();
        emit(grouped.count());
        emit(grouped.reduce(Operator::pair));
        emit(grouped.aggregate(() -> "", Operator::add));
      }
      case TABLE_AGGREGATION ->
          emit(
              left(in)
                  .toTable()
                  .groupBy((key, value) -> KeyValue.pair(foreignKey(value), key))
                  .reduce(Operator::pair, (all, gone) -> pair(all, "-" + gone)));
      case TUMBLING, TUMBLING_ON_CLOSE ->
          emit(
              grouped(in)
                  .windowedBy(MINUTES)
                  .emitStrategy(strategy())
                  .count(windows(retainsWindows)));
      case HOPPING, HOPPING_ON_CLOSE ->
          emit(
              grouped(in)
                  .windowedBy(HOPS)
                  .emitStrategy(strategy())
                  .reduce(Operator::pair, windows(retainsWindows)));
      case SLIDING, SLIDING_ON_CLOSE ->
          emit(
              grouped(in)
                  .windowedBy(SLIDES)
                  .emitStrategy(strategy())
                  .reduce(Operator::pair, windows(retainsWindows)));
      case SESSIONS, SESSIONS_ON_CLOSE ->
          emit(grouped(in).windowedBy(GAPS).emitStrategy(strategy()).reduce(Operator::pair));
      case COGROUP -> emit(cogrouped(in).aggregate(() -> ""));
      case COGROUP_TUMBLING -> emit(cogrouped(in).windowedBy(MINUTES).aggregate(() -> ""));
      case COGROUP_SLIDING -> emit(cogrouped(in).windowedBy(SLIDES).aggregate(() -> ""));
      case COGROUP_SESSIONS ->
          emit(cogrouped(in).windowedBy(GAPS).aggregate(() -> "", Operator::add));
      case SUPPRESS_UNTIL_CLOSE -> {
        KTable<Windowed<String>, String> windows =
            grouped(in).windowedBy(HOPS).reduce(Operator::pair, Materialized.with(TEXT, TEXT));
        emit(windows.suppress(Suppressed.untilWindowCloses(Suppressed.BufferConfig.unbounded())));
      }
      case SUPPRESS_FOR_A_TIME ->
          emit(
              grouped(in)
                  .reduce(Operator::pair)
                  .suppress(
                      Suppressed.untilTimeLimit(
                          ofSeconds(15), Suppressed.BufferConfig.maxRecords(3))));
      case STREAM_JOIN -> left(in).join(right(in), Operator::pair, NEAR).to(OUTPUT);
      case STREAM_LEFT_JOIN -> left(in).leftJoin(right(in), Operator::pair, NEAR).to(OUTPUT);
      case STREAM_OUTER_JOIN -> left(in).outerJoin(right(in), Operator::pair, NEAR).to(OUTPUT);
      case STREAM_SELF_JOIN -> {
        var stream = left(in);
        stream.join(stream, Operator::pair, NEAR).to(OUTPUT);
      }
      case STREAM_TABLE_JOINS -> {
        var stream = left(in);
        var table = right(in).toTable();
        stream.join(table, Operator::pair).to(OUTPUT);
        stream.leftJoin(table, Operator::pair).to(OUTPUT);
      }
      case TABLE_JOINS -> {
        KTable<String, String> left = in.table("left");
        KTable<String, String> right = in.table("right");
        emit(left.join(right, Operator::pair, Materialized.as("joined")));
        emit(left.leftJoin(right, Operator::pair));
        emit(left.outerJoin(right, Operator::pair));
      }
      case FOREIGN_KEY_JOINS -> {
        KTable<String, String> left = in.table("left");
        KTable<String, String> right = in.table("right");
        emit(left.join(right, Operator::foreignKey, Operator::pair, Materialized.as("joined")));
        emit(left.leftJoin(right, Operator::foreignKey, Operator::pair));
      }
      case GLOBAL_TABLE_JOINS -> {
        var stream = left(in);
        GlobalKTable<String, String> table = in.globalTable("right");
        stream.join(table, (key, value) -> foreignKey(value), Operator::pair).to(OUTPUT);
        stream.leftJoin(table, (key, value) -> foreignKey(value), Operator::pair).to(OUTPUT);
      }
    }
  }

  boolean emitsOnClose() {
    return name().endsWith("_ON_CLOSE");
  }

  private EmitStrategy strategy() {
    return emitsOnClose() ? EmitStrategy.onWindowClose() : EmitStrategy.onWindowUpdate();
  }

  private static <V> Materialized<String, V, WindowStore<Bytes, byte[]>> windows(boolean retained) {
    Materialized<String, V, WindowStore<Bytes, byte[]>> store = Materialized.with(TEXT, null);
    return retained ? store.withRetention(Duration.ofDays(30)) : store;
  }

  private static KStream<String, String> left(StreamsBuilder in) {
    return in.stream("left");
  }

  private static KStream<String, String> right(StreamsBuilder in) {
    return in.stream("right");
  }

  private static KGroupedStream<String, String> grouped(StreamsBuilder in) {
    return left(in).merge(right(in)).groupByKey();
  }

  private static CogroupedKStream<String, String> cogrouped(StreamsBuilder in) {
    return left(in)
        .groupByKey()
        .<String>cogroup(Operator::add)
        .cogroup(right(in).groupByKey(), (key, value, all) -> pair(all, "right " + value));
  }

  private static void emit(KTable<?, ?> table) {
    table
        .toStream()
        .map((key, value) -> KeyValue.pair(key.toString(), String.valueOf(value)))
        .to(OUTPUT);
  }

  private static String pair(String first, String second) {
    return first + "," + second;
  }

  private static String add(String key, String value, String all) {
    return pair(all, value);
  }

  private static String foreignKey(String value) {
    return value == null ? null : Script.KEYS.get(Integer.parseInt(value) % Script.KEYS.size());
  }
}
