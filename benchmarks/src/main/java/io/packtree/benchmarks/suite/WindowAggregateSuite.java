package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.expect;
import static io.packtree.query.Field.LONG_VALUE;

import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.data.Values;
import io.packtree.benchmarks.store.Peer;
import io.packtree.benchmarks.store.Task;
import io.packtree.query.AggregateQuery;
import io.packtree.query.Condition;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.state.WindowStore;

/** Questions to a store that has a count for each key in each of ten one-minute windows. */
public final class WindowAggregateSuite {
  private static final int WINDOWS = 10;
  private static final int RECENT_WINDOWS = 5;
  private static final int BUSIEST = 10;
  private static final Duration SIZE = Duration.ofMinutes(1);
  private static final Instant START = Instant.ofEpochMilli(1_767_225_600_000L);

  private final Setup setup;
  private final Task<WindowStore<Bytes, byte[]>> task;
  private final long[] byWindow = new long[WINDOWS];
  private final long[] recentByKey;

  private WindowAggregateSuite(Setup setup, Task<WindowStore<Bytes, byte[]>> task, int keys) {
    this.setup = setup;
    this.task = task;
    this.recentByKey = new long[keys];
  }

  public static void run(Setup setup, int size) {
    try (var task =
        new Task<>(() -> setup.peer().windowStore(Duration.ofHours(1), SIZE), setup.properties())) {
      WindowAggregateSuite suite =
          new WindowAggregateSuite(setup, task, setup.scaled(size) / WINDOWS);
      suite.fill();
      suite.measure();
    }
  }

  private static Instant startOf(int window) {
    return START.plus(SIZE.multipliedBy(window));
  }

  private void fill() {
    for (int window = 0; window < WINDOWS; window++) {
      long startMs = startOf(window).toEpochMilli();
      for (int key = 0; key < recentByKey.length; key++) {
        long count = 1L + Math.floorMod(Values.hash(key, window), 1000);
        byWindow[window] += count;
        recentByKey[key] += window >= WINDOWS - RECENT_WINDOWS ? count : 0;
        byte[] value = ByteBuffer.allocate(16).putLong(startMs + count).putLong(count).array();
        task.store().put(Bytes.wrap(KeyShape.longBytes(3L * key)), value, startMs);
      }
    }
    task.persist();
    setup.finishWriting(List.of(task));
  }

  private void measure() {
    boolean asks = setup.peer() == Peer.PACKTREE;
    Instant recent = startOf(WINDOWS - RECENT_WINDOWS);
    time(
        "windows: the total of each",
        Arrays.stream(byWindow).boxed().toList(),
        () ->
            asks
                ? AggregateSuite.ask(task, AggregateQuery.sum(LONG_VALUE).perWindow())
                    .values()
                    .stream()
                    .map(Number::longValue)
                    .toList()
                : List.copyOf(
                    new TreeMap<>(iterate(START, window -> window.window().start())).values()));
    var busiest =
        AggregateQuery.topTotals(BUSIEST, LONG_VALUE)
            .where(Condition.timeBetween(recent, startOf(WINDOWS)));
    time(
        "windows: the ten busiest keys of the last five",
        greatest(Arrays.stream(recentByKey)),
        () ->
            greatest(
                asks
                    ? AggregateSuite.ask(task, busiest).stream()
                        .mapToLong(total -> total.number().longValue())
                    : iterate(recent, Windowed::key).values().stream().mapToLong(total -> total)));
  }

  private static List<Long> greatest(LongStream totals) {
    return totals.map(total -> -total).sorted().limit(BUSIEST).mapToObj(total -> -total).toList();
  }

  private <G> Map<G, Long> iterate(Instant from, Function<Windowed<Bytes>, G> groupOf) {
    Map<G, Long> totals = new HashMap<>();
    try (var windows = task.store().fetchAll(from, startOf(WINDOWS))) {
      windows.forEachRemaining(
          window ->
              totals.merge(
                  groupOf.apply(window.key),
                  ByteBuffer.wrap(window.value).getLong(Long.BYTES),
                  Long::sum));
    }
    return totals;
  }

  private void time(String row, List<Long> expected, Supplier<List<Long>> answer) {
    double ns =
        AggregateSuite.warmNs(
            task.repeat(() -> expect(answer.get().equals(expected), row)), setup.effort().rowNs());
    setup.out().record(row, "ms", ns / 1e6);
  }
}
