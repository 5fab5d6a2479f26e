package io.packtree.query;

import static io.packtree.internal.engine.database.Fixtures.intBytes;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.aggregate.Subject;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.Envelope;
import io.packtree.internal.engine.file.MemoryDisk;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every operation, with random conditions, against a plain loop over a map of the same entries. */
class AggregatePropertyTest {
  private static final int ROUNDS = Integer.getInteger("aggregate.rounds", 6);
  private static final long[] EDGES = {
    0, -1, 1, Long.MIN_VALUE, Long.MAX_VALUE, Integer.MIN_VALUE, Integer.MAX_VALUE
  };
  private static final double[] ODD_DOUBLES = {
    0.0,
    -0.0,
    Double.NaN,
    Double.longBitsToDouble(-1),
    Double.POSITIVE_INFINITY,
    Double.NEGATIVE_INFINITY,
    Double.MAX_VALUE,
    -Double.MIN_VALUE
  };

  /** A key and a value, as the bits of their numbers. */
  private record Row(long key, long value) {}

  /** A field, and how to get at it without the store. */
  private record Column<N extends Number & Comparable<N>>(
      Field<N, ?> field, int width, boolean isKey, LongFunction<N> fromBits) {
    N of(Row row) {
      return fromBits.apply(isKey ? row.key() : row.value());
    }

    byte[] bytes(long bits) {
      return width == Long.BYTES ? longBytes(bits) : intBytes((int) bits);
    }
  }

  private record Where(Condition condition, Predicate<Row> holds) {}

  private static final List<Column<?>> KEYS =
      List.of(
          new Column<>(Field.INTEGER_KEY, 4, true, bits -> (int) bits),
          new Column<>(Field.LONG_KEY, 8, true, bits -> bits));
  private static final List<Column<?>> VALUES =
      List.of(
          new Column<>(Field.INTEGER_VALUE, 4, false, bits -> (int) bits),
          new Column<>(Field.LONG_VALUE, 8, false, bits -> bits),
          new Column<>(Field.DOUBLE_VALUE, 8, false, Double::longBitsToDouble));

  private final Map<Bytes, Row> model = new TreeMap<>();
  private SplittableRandom random;
  private Column<?> keys;
  private Column<?> values;
  private Envelope envelope;
  private int headerLength;
  private List<Row> rows;

  @ParameterizedTest
  @EnumSource(Codec.class)
  void agreesWithAPlainLoop(Codec codec) throws IOException {
    int snapshotsWithRuns = 0;
    for (int round = 0; round < ROUNDS; round++) {
      random = new SplittableRandom(1_000_000L * codec.id() + round);
      keys = KEYS.get(round % 2);
      values = VALUES.get(round / 2 % 3);
      envelope = List.of(Envelope.values()).get((round / 6 + codec.id()) % 4);
      model.clear();
      int leafBytes = random.nextBoolean() ? 512 : 8192;
      var options = Fixtures.options(codec, leafBytes, 8, new MemoryBudget(64 << 20));
      try (Database database = Database.open(new MemoryDisk(), options)) {
        LongSupplier someKey = keyShape();
        LongSupplier someValue = valueShape();
        write(database, random.nextInt(1, 2500), someKey, someValue, true);
        write(database, random.nextInt(200), someKey, valueShape(), false);
        check(database);
        for (int run = random.nextInt(1, 4); run > 0; run--) {
          write(database, 100, someKey, someValue, true);
          database.commit(Fixtures.EMPTY);
          database.checkpoint();
        }
        write(database, random.nextInt(50), someKey, someValue, true);
        snapshotsWithRuns += database.statistics().runs() > 0 ? 1 : 0;
        check(database);
      } catch (AssertionError e) {
        throw new AssertionError("Round " + round, e);
      }
    }
    assertThat(snapshotsWithRuns).isGreaterThan(ROUNDS / 3);
  }

  /** Dense, sparse, or so far apart that blocks of several formats are mixed. */
  private LongSupplier keyShape() {
    long centre = EDGES[random.nextInt(EDGES.length)];
    int bits = List.of(10, 12, 20, 31, 38, 63).get(random.nextInt(6));
    return () -> random.nextInt(100) == 0 ? edge() : centre + (random.nextLong() >> (63 - bits));
  }

  private LongSupplier valueShape() {
    if (values.field() == Field.DOUBLE_VALUE && random.nextInt(4) > 0) {
      double scale = List.of(1.0, 0.01, 1e300, 1e-320).get(random.nextInt(4));
      int least = random.nextBoolean() ? 1 : -50;
      boolean odd = random.nextInt(3) == 0;
      return () ->
          Double.doubleToRawLongBits(
              odd && random.nextInt(300) == 0
                  ? ODD_DOUBLES[random.nextInt(ODD_DOUBLES.length)]
                  : scale * random.nextInt(least, 50));
    }
    long base = edge() - (random.nextBoolean() ? 0 : random.nextInt(100));
    int bits = List.of(0, 1, 3, 9, 17, 25, 32, 40, 56, 63).get(random.nextInt(10));
    int shift = random.nextInt(3) == 0 ? random.nextInt(64) : 0;
    return () -> base + ((random.nextLong() >>> 1 >>> (63 - bits)) << shift);
  }

  private long edge() {
    return EDGES[random.nextInt(EDGES.length)];
  }

  private void write(
      Database database, int count, LongSupplier someKey, LongSupplier someValue, boolean restore) {
    List<Row> present = List.copyOf(model.values());
    int headerKind = random.nextInt(4);
    headerLength = random.nextInt(1, 16);
    for (int i = 0; i < count; i++) {
      boolean known = !present.isEmpty() && random.nextBoolean();
      Row row = new Row(known ? pick(present).key() : someKey.getAsLong(), someValue.getAsLong());
      byte[] key = keys.bytes(row.key());
      byte[] value = random.nextInt(8) == 0 ? null : wrap(values.bytes(row.value()), headerKind);
      model.compute(Bytes.wrap(key), (unused, old) -> value == null ? null : row);
      if (restore) {
        database.restore(sink -> sink.accept(key, value));
      } else {
        database.put(key, value);
        database.get(key);
      }
    }
  }

  /** Headers are absent, of one length, or of any. */
  private byte[] wrap(byte[] number, int headerKind) {
    ByteBuffer out = ByteBuffer.allocate(128);
    if (envelope == Envelope.HEADERS_AND_TIMESTAMP || envelope == Envelope.HEADERS) {
      int length = headerKind < 2 ? 0 : headerKind == 2 ? headerLength : random.nextInt(80);
      // A zigzag varint.
      out.put(length < 64 ? new byte[] {(byte) (2 * length)} : new byte[] {(byte) (2 * length), 1});
      out.put(new byte[length]);
    }
    if (envelope == Envelope.HEADERS_AND_TIMESTAMP || envelope == Envelope.TIMESTAMP) {
      out.putLong(1_700_000_000_000L + random.nextInt(100_000));
    }
    return Arrays.copyOf(out.put(number).array(), out.position());
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private void check(Database database) {
    rows = List.copyOf(model.values());
    try (Snapshot snapshot = database.snapshot()) {
      for (int i = 0; i < 5; i++) {
        List<Where> wheres = new ArrayList<>();
        for (int n = i == 0 ? 0 : random.nextInt(1, 3); n > 0; n--) {
          wheres.add(random.nextInt(10) == 0 ? byteRange() : where(pick(List.of(keys, values))));
        }
        List<Row> passing =
            rows.stream()
                .filter(row -> wheres.stream().allMatch(w -> w.holds().test(row)))
                .toList();
        Function<AggregateQuery<?>, Object> ask =
            query -> {
              for (Where where : wheres) {
                query = query.where(where.condition());
              }
              return ((Plan<?>) query).run(new Subject(snapshot, envelope, null));
            };
        assertThat(ask.apply(AggregateQuery.count())).isEqualTo((long) passing.size());
        check(keys, passing, ask);
        check(values, passing, ask);
      }
    }
  }

  private Row someRow() {
    return rows.isEmpty() || random.nextInt(6) == 0 ? new Row(edge(), edge()) : pick(rows);
  }

  private Where byteRange() {
    Bytes from = Bytes.wrap(Arrays.copyOf(keys.bytes(someRow().key()), random.nextInt(10)));
    Bytes to = Bytes.wrap(keys.bytes(someRow().key()));
    return new Where(
        Condition.keyBytesBetween(from, to),
        row -> {
          Bytes key = Bytes.wrap(keys.bytes(row.key()));
          return from.compareTo(key) <= 0 && key.compareTo(to) <= 0;
        });
  }

  private <N extends Number & Comparable<N>> Where where(Column<N> column) {
    Field<N, ?> field = column.field();
    N a = column.of(someRow());
    N b = column.of(someRow());
    if (Double.isNaN(a.doubleValue()) || Double.isNaN(b.doubleValue())) {
      return where(column);
    }
    Predicate<Row> equal = compares(column, a, order -> order == 0);
    Predicate<Row> atLeast = compares(column, a, order -> order >= 0);
    return switch (random.nextInt(9)) {
      case 0 -> new Where(field.equalTo(a), equal);
      case 1 -> new Where(field.notEqualTo(a), equal.negate());
      case 2 -> new Where(field.atLeast(a), atLeast);
      case 3 -> new Where(field.atMost(a), compares(column, a, order -> order <= 0));
      case 4 -> new Where(field.greaterThan(a), compares(column, a, order -> order > 0));
      case 5 -> new Where(field.lessThan(a), compares(column, a, order -> order < 0));
      case 6 ->
          new Where(
              field instanceof Field.Integral<?> integral
                  ? integral.matches(number -> number % 3 == 0)
                  : Field.DOUBLE_VALUE.matches(number -> (long) number % 3 == 0),
              row -> column.of(row).longValue() % 3 == 0);
      default ->
          new Where(field.between(a, b), atLeast.and(compares(column, b, order -> order <= 0)));
    };
  }

  /** As Java's operators compare. */
  private static <N extends Number & Comparable<N>> Predicate<Row> compares(
      Column<N> column, N bound, IntPredicate outcome) {
    return row -> {
      N number = column.of(row);
      if (number instanceof Double real) {
        return !real.isNaN()
            && outcome.test(real == bound.doubleValue() ? 0 : number.compareTo(bound));
      }
      return outcome.test(number.compareTo(bound));
    };
  }

  private <N extends Number & Comparable<N>> void check(
      Column<N> column, List<Row> passing, Function<AggregateQuery<?>, Object> ask) {
    Field<N, ?> field = column.field();
    List<N> numbers = passing.stream().map(column::of).toList();
    Number sum = field == Field.DOUBLE_VALUE ? doubleSum(numbers) : integerSum(numbers);
    assertThat(ask.apply(AggregateQuery.sum(field))).isEqualTo(sum);
    assertThat(ask.apply(AggregateQuery.average(field)))
        .isEqualTo(new Average<>(sum, numbers.size()));
    assertThat(ask.apply(AggregateQuery.min(field))).isEqualTo(numbers.stream().min(N::compareTo));
    assertThat(ask.apply(AggregateQuery.max(field))).isEqualTo(numbers.stream().max(N::compareTo));
    int n = pick(List.of(1, 2, 7, 300, Integer.MAX_VALUE));
    boolean top = random.nextBoolean();
    Comparator<N> order = top ? Comparator.reverseOrder() : Comparator.naturalOrder();
    List<Ranked<N>> leaders = new ArrayList<>();
    for (Row row : passing.stream().sorted(Comparator.comparing(column::of, order)).toList()) {
      if (leaders.size() < n || leaders.get(n - 1).number().equals(column.of(row))) {
        leaders.add(new Ranked<>(Bytes.wrap(keys.bytes(row.key())), column.of(row)));
      }
    }
    assertThat(ask.apply(top ? AggregateQuery.top(n, field) : AggregateQuery.bottom(n, field)))
        .isEqualTo(leaders);
    if (field != Field.DOUBLE_VALUE) {
      assertThat(
              ask.apply(
                  top ? AggregateQuery.topTotals(n, field) : AggregateQuery.bottomTotals(n, field)))
          .isEqualTo(
              leaders.stream()
                  .map(one -> new Ranked<>(one.keyBytes(), integerSum(List.of(one.number()))))
                  .toList());
    }
  }

  private static Number integerSum(List<? extends Number> numbers) {
    BigInteger sum = BigInteger.ZERO;
    for (Number number : numbers) {
      sum = sum.add(BigInteger.valueOf(number.longValue()));
    }
    return sum;
  }

  private static Number doubleSum(List<? extends Number> numbers) {
    Map<Double, Long> repeats = new TreeMap<>();
    numbers.forEach(number -> repeats.merge(number.doubleValue(), 1L, Long::sum));
    BigDecimal exact = BigDecimal.ZERO;
    double notFinite = 0;
    for (var repeat : repeats.entrySet()) {
      if (Double.isFinite(repeat.getKey())) {
        exact =
            exact.add(new BigDecimal(repeat.getKey()).multiply(new BigDecimal(repeat.getValue())));
      } else {
        notFinite += repeat.getKey();
      }
    }
    return notFinite == 0 ? Double.parseDouble(exact.toString()) : notFinite;
  }
}
