package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.expect;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.data.Values;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Usage;
import io.packtree.benchmarks.measure.Work;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Driver;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.FullScan;
import io.packtree.benchmarks.store.Peer;
import io.packtree.benchmarks.store.Task;
import io.packtree.codecs.Codec;
import io.packtree.query.AggregateQuery;
import io.packtree.query.Field;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** Aggregates on the compressed data, and the paper's comparison of the codecs within the tree. */
public final class AggregateSuite {
  private static final long MEDIAN_COUNT = 50;

  private AggregateSuite() {}

  /** PackTree answers a query; any other store has to be iterated. */
  public static void sumOfCounts(Setup setup, int size) {
    Dataset data = counts(setup, size);
    try (Driver driver = new Driver(setup.peer(), data, setup.peer().properties())) {
      load(driver, data);
      driver.verify();
      Work sum = sumOfCounts(setup.peer(), driver.task(), data.size(), 0);
      setup.out().record("sum of the counts", "ms", warmNs(sum, setup.effort().rowNs()) / 1e6);
      Work some = sumOfCounts(setup.peer(), driver.task(), data.size(), MEDIAN_COUNT);
      setup
          .out()
          .record(
              "sum of the larger half of the counts",
              "ms",
              warmNs(some, setup.effort().rowNs()) / 1e6);
    }
  }

  /** The same once, as the first call after a shuffled restore. */
  public static void firstSumOfCounts(Setup setup, int size) {
    Dataset data = counts(setup, size);
    try (Driver driver = new Driver(setup.peer(), data, setup.peer().properties())) {
      Work sum = sumOfCounts(setup.peer(), driver.task(), data.size(), 0);
      timeNs(driver.restore(driver::shuffled), Limit.ofSteps(data.size()));
      setup
          .out()
          .record("the first sum after a restore", "ms", timeNs(sum, Limit.ofSteps(1)) / 1e6);
      setup
          .out()
          .record("the second sum after a restore", "ms", timeNs(sum, Limit.ofSteps(1)) / 1e6);
    }
  }

  /** Each count follows a record header with a trace id, as a table of an input topic stores it. */
  public static void sumBehindHeaders(Setup setup, int size) {
    int entries = setup.scaled(size);
    try (var task = new Task<>(setup.peer()::keyValueStoreWithHeaders, setup.properties())) {
      for (int i = 0; i < entries; i++) {
        byte[] id = "%016x".formatted(Values.hash(i, 0)).getBytes(US_ASCII);
        // Zigzag varints for the headers' bytes, their number, and the length of each name and
        // value.
        ByteBuffer value =
            ByteBuffer.allocate(44)
                .put(new byte[] {54, 2, 16})
                .put("trace-id".getBytes(US_ASCII))
                .put((byte) 32)
                .put(id);
        task.store()
            .put(
                Bytes.wrap(KeyShape.longBytes(i)),
                value.putLong(Values.timestamp(i, 0)).putLong(ValueShape.count(i, 0)).array());
      }
      task.persist();
      setup.finishWriting(List.of(task));
      setup
          .out()
          .record(
              "sum of counts that carry headers",
              "ms",
              warmNs(sumOfCounts(setup.peer(), task, entries, 0), setup.effort().rowNs()) / 1e6);
    }
  }

  private static Dataset counts(Setup setup, int size) {
    return KeyShape.LONGS.dataset(setup.scaled(size), ValueShape.TIMESTAMPED_COUNT, Path.of(""));
  }

  private static Work sumOfCounts(
      Peer peer, Task<KeyValueStore<Bytes, byte[]>> task, int entries, long above) {
    long expected =
        IntStream.range(0, entries)
            .mapToLong(i -> ValueShape.count(i, 0))
            .filter(count -> count > above)
            .sum();
    var all = AggregateQuery.sum(Field.LONG_VALUE);
    var query = above == 0 ? all : all.where(Field.LONG_VALUE.greaterThan(above));
    return checked(
        task,
        peer == Peer.PACKTREE
            ? () -> ask(task, query).longValueExact()
            : () -> iterateCounts(task.store(), above),
        expected);
  }

  /** On the paper's data, Integer keys with empty values, and after a warm-up. */
  public static void inTree(Codec codec, int size, Effort effort, Recorder out) {
    inTree(codec, size / effort.warmUp().sizeDivisor(), effort.warmUp().rowNs() / 2, Recorder.NONE);
    Usage.awaitQuiet(effort.backgroundNs());
    inTree(codec, size / effort.sizeDivisor(), effort.rowNs() / 4, out);
  }

  private static void inTree(Codec codec, int size, long rowNs, Recorder out) {
    Dataset data = KeyShape.INTEGERS.dataset(size, ValueShape.EMPTY, Path.of(""));
    Map<String, Object> properties = new HashMap<>(Peer.PACKTREE.properties());
    properties.put("packtree.codec", codec.label());
    long expected =
        IntStream.range(0, size).mapToLong(i -> ByteBuffer.wrap(data.key(i)).getInt()).sum();
    try (Driver driver = new Driver(Peer.PACKTREE, data, properties)) {
      double insertNs = load(driver, data);
      out.record("size", "bytes a key", driver.task().bytesOnDisk() / (double) size);
      out.record("insert in order", "ns", insertNs);
      try (FullScan scan = driver.scan()) {
        out.record("cursor", "ns", timeNs(scan, Limit.ofSteps(size)));
      }
      out.record("lookup", "ns", timeNs(driver.get(driver::anyIndex), Limit.ofTime(rowNs)));
      LongSupplier sum =
          () -> ask(driver.task(), AggregateQuery.sum(Field.INTEGER_KEY)).longValueExact();
      out.record(
          "sum of the keys",
          "ns a key",
          warmNs(checked(driver.task(), sum, expected), rowNs) / size);
    }
  }

  private static double load(Driver driver, Dataset data) {
    return Phase.beginInBulk(Recorder.NONE, "")
        .run(driver.load(IntUnaryOperator.identity()), Limit.ofSteps(data.size()))
        .then(driver.task()::persistTimed)
        .end();
  }

  static <R> R ask(Task<?> task, AggregateQuery<R> query) {
    return task.store().query(query, PositionBound.unbounded(), new QueryConfig(false)).getResult();
  }

  private static long iterateCounts(KeyValueStore<Bytes, byte[]> store, long above) {
    long sum = 0;
    try (KeyValueIterator<Bytes, byte[]> entries = store.all()) {
      while (entries.hasNext()) {
        byte[] value = entries.next().value;
        long count = ByteBuffer.wrap(value).getLong(value.length - Long.BYTES);
        sum += count > above ? count : 0;
      }
    }
    return sum;
  }

  private static Work checked(Task<?> task, LongSupplier sum, long expected) {
    return task.repeat(() -> expect(sum.getAsLong() == expected, "sum"));
  }

  /** The time of one step, after as long a warm-up as the measurement. */
  static double warmNs(Work work, long durationNs) {
    timeNs(work, Limit.ofTime(durationNs));
    Usage.awaitQuiet(5 * durationNs);
    return timeNs(work, Limit.ofTime(durationNs));
  }

  private static double timeNs(Work work, Limit limit) {
    return Phase.beginInBulk(Recorder.NONE, "").run(work, limit).end();
  }
}
