package io.packtree.streams;

import static io.packtree.query.AggregateQuery.bottom;
import static io.packtree.query.AggregateQuery.bottomTotals;
import static io.packtree.query.AggregateQuery.count;
import static io.packtree.query.AggregateQuery.max;
import static io.packtree.query.AggregateQuery.sum;
import static io.packtree.query.AggregateQuery.top;
import static io.packtree.query.AggregateQuery.topTotals;
import static io.packtree.query.Field.INTEGER_KEY;
import static io.packtree.query.Field.LONG_KEY;
import static io.packtree.query.Field.LONG_VALUE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.collectingAndThen;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.engine.policy.Activity;
import io.packtree.internal.kafka.store.AbstractStore;
import io.packtree.query.AggregateQuery;
import io.packtree.query.Condition;
import io.packtree.query.Field;
import io.packtree.query.Ranked;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Aggregates of window and session stores, against a plain loop over what RocksDB returns. */
class WindowAggregatesTest {
  private static final long SPAN_MS = 200_000;

  private enum Keys {
    INTEGERS,
    LONGS,
    TEXT;

    byte[] of(int id) {
      return switch (this) {
        case INTEGERS -> ByteBuffer.allocate(4).putInt(id).array();
        case LONGS -> ByteBuffer.allocate(8).putLong(id).array();
        case TEXT -> ("k".repeat(Math.abs(id) % 3 * 25) + id).getBytes(UTF_8);
      };
    }
  }

  private record Row(Bytes key, long startMs, long endMs, long value) {
    long id() {
      return new BigInteger(key.get()).longValue();
    }
  }

  @TempDir Path directory;
  private final SplittableRandom random = new SplittableRandom(1);
  private final List<Condition> conditions = new ArrayList<>();
  private StateStore store;
  private List<Row> rows;

  @AfterEach
  void close() {
    store.close();
  }

  static Stream<Arguments> stores() {
    List<Arguments> stores = new ArrayList<>();
    for (Shape shape : Shape.values()) {
      for (DslStoreFormat format :
          shape == Shape.KEY_VALUE ? List.<DslStoreFormat>of() : shape.formats) {
        stores.add(Arguments.of(shape, format, Keys.values()[stores.size() % 3]));
      }
    }
    return stores.stream();
  }

  private Database open(Shape shape, DslStoreFormat format) {
    store =
        new FakeContext(directory.resolve("0_0"), Map.of())
            .open(shape.create(new PackTreeDslStoreSuppliers(), format));
    return ((AbstractStore) store).opened().database();
  }

  @ParameterizedTest
  @MethodSource("stores")
  void agreesWithRocksDb(Shape shape, DslStoreFormat format, Keys keys) {
    Database database = open(shape, format);
    StateStore rocksDb = shape.openOnRocksDb(directory, format);
    try {
      for (int round = 1; round <= 4; round++) {
        for (int i = 0; i < (round == 1 ? 15_000 : 1500); i++) {
          Bytes key = Bytes.wrap(keys.of(random.nextInt(-2000, 2000)));
          long timeMs = 5 + random.nextLong(SPAN_MS * (3 + round) / 7) / 9000 * 9000;
          byte[] value = random.nextInt(8) == 0 ? null : value(shape, format);
          shape.put(store, key, timeMs, value);
          shape.put(rocksDb, key, timeMs, value);
        }
        if (round == 1) {
          Fixtures.tidy(database, true);
        } else if (round < 4) {
          database.maintenance().review(Activity.IDLE);
          for (boolean more = true; more; ) {
            more = database.maintenance().flush();
          }
        }
        check(rowsOf(shape, rocksDb), shape.hasSessions(), keys);
      }
    } finally {
      rocksDb.close();
    }
  }

  private byte[] value(Shape shape, DslStoreFormat format) {
    ByteBuffer out = ByteBuffer.allocate(100);
    if (format == DslStoreFormat.HEADERS) {
      int length = random.nextInt(3) * 25;
      out.put((byte) (2 * length)).put(new byte[length]);
    }
    if (format != DslStoreFormat.PLAIN && !shape.hasSessions()) {
      out.putLong(random.nextLong(SPAN_MS));
    }
    return Arrays.copyOf(out.putLong(random.nextInt(-50, 1000)).array(), out.position());
  }

  private static List<Row> rowsOf(Shape shape, StateStore rocksDb) {
    List<Row> all = new ArrayList<>();
    try (var entries =
        shape.hasSessions()
            ? Timeline.asSessions(rocksDb).fetch(null, null)
            : Timeline.asWindows(rocksDb).fetchAll(0, SPAN_MS)) {
      entries.forEachRemaining(
          entry ->
              all.add(
                  new Row(
                      entry.key.key(),
                      entry.key.window().start(),
                      entry.key.window().end(),
                      ByteBuffer.wrap(entry.value).getLong(entry.value.length - Long.BYTES))));
    }
    assertThat(all).hasSizeGreaterThan(3000);
    return all;
  }

  private void check(List<Row> all, boolean areSessions, Keys keys) {
    for (int kinds : new int[] {0, 1, random.nextInt(16), random.nextInt(16)}) {
      rows = all;
      conditions.clear();
      Row one = all.get(random.nextInt(all.size()));
      Row other = all.get(random.nextInt(all.size()));
      if ((kinds & 1) != 0) {
        long fromMs = Math.min(one.startMs, other.startMs) + random.nextInt(5);
        long toMs = Math.max(one.startMs, other.startMs) - random.nextInt(2);
        where(
            Condition.timeBetween(Instant.ofEpochMilli(fromMs), Instant.ofEpochMilli(toMs)),
            row -> (areSessions ? row.endMs : row.startMs) >= fromMs && row.startMs <= toMs);
      }
      if ((kinds & 2) != 0) {
        where(LONG_VALUE.atMost(one.value), row -> row.value <= one.value);
      }
      if ((kinds & 4) != 0) {
        Bytes from =
            Bytes.wrap(Arrays.copyOf(one.key.get(), random.nextInt(one.key.get().length + 3)));
        where(
            Condition.keyBytesBetween(from, other.key),
            row -> from.compareTo(row.key) <= 0 && row.key.compareTo(other.key) <= 0);
      }
      if ((kinds & 8) != 0 && keys != Keys.TEXT) {
        where(
            keys == Keys.LONGS ? LONG_KEY.atLeast(one.id()) : INTEGER_KEY.atLeast((int) one.id()),
            row -> row.id() >= one.id());
      }
      checkEachQuery(keys);
    }
  }

  private void where(Condition condition, Predicate<Row> holds) {
    conditions.add(condition);
    rows = rows.stream().filter(holds).toList();
  }

  private void checkEachQuery(Keys keys) {
    expect(count(), some -> (long) some.size());
    expect(sum(LONG_VALUE), WindowAggregatesTest::total);
    expect(max(LONG_VALUE), some -> some.stream().map(Row::value).max(Long::compare));
    expect(top(3, LONG_VALUE), some -> first(3, singles(some), Comparator.<Long>reverseOrder()));
    expect(bottom(1, LONG_VALUE), some -> first(1, singles(some), Long::compare));
    expect(
        topTotals(10, LONG_VALUE),
        some -> first(10, totals(some), Comparator.<BigInteger>reverseOrder()));
    expect(
        bottomTotals(9999, LONG_VALUE), some -> first(9999, totals(some), BigInteger::compareTo));
    if (keys != Keys.TEXT) {
      expect(
          sum(keys == Keys.LONGS ? LONG_KEY : INTEGER_KEY),
          some -> BigInteger.valueOf(some.stream().mapToLong(Row::id).sum()));
    }
  }

  private static BigInteger total(List<Row> some) {
    return BigInteger.valueOf(some.stream().mapToLong(Row::value).sum());
  }

  private static Stream<Ranked<Long>> singles(List<Row> some) {
    return some.stream().map(row -> new Ranked<>(row.key, row.value));
  }

  private static Stream<Ranked<BigInteger>> totals(List<Row> some) {
    return some.stream().collect(groupingBy(Row::key)).entrySet().stream()
        .map(key -> new Ranked<>(key.getKey(), total(key.getValue())));
  }

  private static <N extends Number> List<Ranked<N>> first(
      int n, Stream<Ranked<N>> entries, Comparator<N> order) {
    List<Ranked<N>> sorted =
        entries
            .sorted(
                Comparator.<Ranked<N>, N>comparing(Ranked::number, order)
                    .thenComparing(Ranked::keyBytes))
            .toList();
    return sorted.size() <= n
        ? sorted
        : sorted.stream()
            .filter(entry -> order.compare(entry.number(), sorted.get(n - 1).number()) <= 0)
            .toList();
  }

  private <R> void expect(AggregateQuery<R> query, Function<List<Row>, R> truth) {
    for (Condition condition : conditions) {
      query = query.where(condition);
    }
    assertThat(ask(query).getResult()).as("%s", query).isEqualTo(truth.apply(rows));
    assertThat(ask(query.perWindow()).getResult())
        .as("%s per window", query)
        .isEqualTo(
            rows.stream()
                .collect(
                    groupingBy(
                        row -> Instant.ofEpochMilli(row.startMs),
                        collectingAndThen(toList(), truth))));
  }

  private <R> QueryResult<R> ask(AggregateQuery<R> query) {
    return store.query(query, PositionBound.unbounded(), new QueryConfig(false));
  }

  @Test
  void aKeyValueStoreRefusesQuestionsAboutWindows() {
    open(Shape.KEY_VALUE, DslStoreFormat.PLAIN);

    assertThat(ask(count().perWindow()).getFailureMessage()).contains("has no windows");
    assertThat(
            ask(max(LONG_KEY).where(Condition.timeBetween(Instant.MIN, Instant.MAX)))
                .getFailureMessage())
        .contains("has no windows");
    assertThatIllegalStateException().isThrownBy(() -> count().perWindow().perWindow());
  }

  @Test
  void aKeyOfAnotherWidthIsNamedWhereverItLies() {
    open(Shape.WINDOWS, DslStoreFormat.PLAIN);
    Shape.WINDOWS.put(store, Bytes.wrap(Keys.LONGS.of(1)), 5, new byte[8]);
    Shape.WINDOWS.put(store, Bytes.wrap("too long!".getBytes(UTF_8)), 5, new byte[8]);

    assertThat(ask(count().where(LONG_KEY.equalTo(1L))).getFailureMessage())
        .contains("0x746f6f206c6f6e6721 is 9 bytes wide");
    assertThat(ask(sum(Field.INTEGER_VALUE)).getFailureMessage())
        .contains("the value of key 0x0000000000000001 is 8 bytes wide");
  }

  @Test
  void aGreatManyTiesAreAllReturnedOrAllDisplaced() {
    open(Shape.WINDOWS, DslStoreFormat.PLAIN);
    int ties = 100_000;
    for (int id = 0; id < ties + 2; id++) {
      Shape.WINDOWS.put(store, Bytes.wrap(Keys.LONGS.of(id)), 5, Keys.LONGS.of(id < ties ? 1 : id));
    }

    assertThat(ask(topTotals(2, LONG_VALUE)).getResult())
        .map(total -> total.number().intValue())
        .containsExactly(ties + 1, ties);
    assertThat(ask(topTotals(3, LONG_VALUE)).getResult()).hasSize(ties + 2);
    assertThat(ask(bottom(1, LONG_VALUE)).getResult()).hasSize(ties);
  }

  @Test
  void theTotalsOfVeryLongKeysAreKeptApart() {
    open(Shape.WINDOWS, DslStoreFormat.PLAIN);
    for (int i = 0; i < 60; i++) {
      Shape.WINDOWS.put(store, Bytes.wrap(new byte[70_000 + i % 2]), 1000L * i, Keys.LONGS.of(i));
    }

    assertThat(ask(topTotals(5, LONG_VALUE)).getResult())
        .map(total -> total.number().intValue())
        .containsExactly(900, 870);
    assertThat(
            ask(count().where(Condition.keyBytesBetween(Bytes.wrap(new byte[70_001]), null)))
                .getFailureMessage())
        .contains("under 65,535 bytes");
  }
}
