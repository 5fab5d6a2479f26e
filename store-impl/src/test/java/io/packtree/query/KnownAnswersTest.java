package io.packtree.query;

import static io.packtree.internal.engine.database.Fixtures.EMPTY;
import static io.packtree.internal.engine.database.Fixtures.intBytes;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static io.packtree.query.AggregateQuery.average;
import static io.packtree.query.AggregateQuery.count;
import static io.packtree.query.AggregateQuery.max;
import static io.packtree.query.AggregateQuery.min;
import static io.packtree.query.AggregateQuery.sum;
import static io.packtree.query.AggregateQuery.top;
import static io.packtree.query.Field.INTEGER_KEY;
import static io.packtree.query.Field.LONG_KEY;
import static io.packtree.query.Field.LONG_VALUE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.packtree.codecs.Codec;
import io.packtree.testdata.ClusterData;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The paper's queries, and the published figures of real data sets where those are at hand. */
class KnownAnswersTest {
  private static final Path DATA = Path.of("../../shared/data");
  private static final int[] CLUSTERED = ClusterData.keys(200_000, 1);

  @TempDir Path directory;

  private QueriedStore open(String name) {
    return new QueriedStore(directory.resolve(name), Map.of());
  }

  /** The lines that start with a number, cut at commas. */
  private static List<String[]> read(String name) throws IOException {
    assumeTrue(Files.exists(DATA.resolve(name)), "needs " + DATA.resolve(name));
    try (InputStream file = Files.newInputStream(DATA.resolve(name));
        var text =
            new BufferedReader(
                new InputStreamReader(
                    name.endsWith(".gz") ? new GZIPInputStream(file) : file, UTF_8))) {
      return text.lines()
          .filter(line -> !line.isEmpty() && Character.isDigit(line.charAt(0)))
          .map(line -> line.split(",", -1))
          .toList();
    }
  }

  @ParameterizedTest
  @EnumSource(Codec.class)
  void thePapersQueriesEqualAPlainLoop(Codec codec) {
    try (var store = new QueriedStore(directory, Map.of("packtree.codec", codec.label()))) {
      Arrays.stream(CLUSTERED).forEach(key -> store.put(intBytes(key), EMPTY));
      int half = Arrays.stream(CLUSTERED).max().orElseThrow() / 2;

      assertThat(store.ask(sum(INTEGER_KEY)))
          .isEqualTo(Arrays.stream(CLUSTERED).asLongStream().sum());
      int greatest = store.ask(max(INTEGER_KEY)).orElseThrow();
      assertThat(
              store.ask(average(INTEGER_KEY).where(INTEGER_KEY.greaterThan(greatest / 2))).value())
          .isEqualTo(Arrays.stream(CLUSTERED).filter(key -> key > half).average());
    }
  }

  @Test
  void addressesAsLongKeysAndAsIntegerKeys() throws IOException {
    long[] addresses =
        read("ipfire-ipv4-ranges.csv.gz").stream()
            .mapToLong(row -> Long.parseLong(row[0]))
            .toArray();
    try (var longs = open("longs");
        var integers = open("integers")) {
      for (long address : addresses) {
        longs.put(longBytes(address), EMPTY);
        integers.put(intBytes((int) address), EMPTY);
      }

      assertThat(longs.ask(count())).isEqualTo(385_602);
      assertThat(longs.ask(sum(LONG_KEY))).isEqualTo(845_976_671_256_611L);
      assertThat(longs.ask(min(LONG_KEY))).hasValue(15_726_992L);
      assertThat(longs.ask(max(LONG_KEY))).hasValue(4_026_470_400L);
      assertThat(longs.ask(count().where(LONG_KEY.atLeast(1L << 31)))).isEqualTo(207_737);
      assertThat(integers.ask(count().where(INTEGER_KEY.lessThan(0)))).isEqualTo(207_737);
      assertThat(integers.ask(sum(INTEGER_KEY)))
          .isEqualTo(Arrays.stream(addresses).map(address -> (int) address).sum());
    }
  }

  @Test
  void retailEventsAndTheirTotals() throws IOException {
    List<String[]> rows = read("online-retail-events.csv.gz");
    try (var amounts = open("amounts");
        var totals = open("totals")) {
      Map<Long, Long> running = new HashMap<>();
      for (int i = 0; i < rows.size(); i++) {
        long customer = Long.parseLong(rows.get(i)[0]);
        long amount = Long.parseLong(rows.get(i)[2]);
        amounts.put(intBytes(i), longBytes(amount));
        totals.put(longBytes(customer), longBytes(running.merge(customer, amount, Long::sum)));
      }

      assertThat(amounts.ask(count())).isEqualTo(406_829);
      assertThat(amounts.ask(sum(LONG_VALUE))).isEqualTo(830_006_581);
      assertThat(amounts.ask(count().where(LONG_VALUE.lessThan(0L)))).isEqualTo(8_905);
      assertThat(amounts.ask(min(LONG_VALUE))).hasValue(-16_846_960L);
      assertThat(amounts.ask(max(LONG_VALUE))).hasValue(16_846_960L);
      assertThat(totals.ask(count())).isEqualTo(4_372);
      assertThat(totals.ask(sum(LONG_VALUE))).isEqualTo(830_006_581);
      assertThat(totals.ask(min(LONG_KEY))).hasValue(12_346L);
      assertThat(totals.ask(max(LONG_KEY))).hasValue(18_287L);
      assertThat(totals.ask(top(3, LONG_VALUE)))
          .containsExactly(
              total(14_646, 27_948_902), total(18_102, 25_643_849), total(17_450, 18_748_217));
    }
  }

  private static Ranked<Long> total(long customer, long pence) {
    return new Ranked<>(Bytes.wrap(longBytes(customer)), pence);
  }

  @Test
  void invoiceNumbers() throws IOException {
    List<String[]> rows = read("online-retail-invoice-ids.txt");
    try (var invoices = open("invoices")) {
      rows.forEach(row -> invoices.put(intBytes(Integer.parseInt(row[0])), EMPTY));

      assertThat(invoices.ask(count().where(INTEGER_KEY.atLeast(0)))).isEqualTo(22_061);
      assertThat(invoices.ask(min(INTEGER_KEY))).hasValue(536_365);
      assertThat(invoices.ask(max(INTEGER_KEY))).hasValue(581_587);
    }
  }
}
