package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Usage;
import io.packtree.benchmarks.measure.Work;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Driver;
import io.packtree.benchmarks.store.Effort;
import io.packtree.benchmarks.store.FullScan;
import io.packtree.benchmarks.store.Peer;
import io.packtree.codecs.Codec;
import io.packtree.query.AggregateQuery;
import io.packtree.query.Field;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.state.KeyValueIterator;

/** Aggregates on the compressed data, and the paper's comparison of the codecs within the tree. */
public final class AggregateSuite {
  private AggregateSuite() {}

  /** PackTree answers a query; any other store has to be iterated. */
  public static void sumOfCounts(Setup setup, int size) {
    Dataset data = counts(setup, size);
    try (Driver driver = new Driver(setup.peer(), data, setup.peer().properties())) {
      load(driver, data);
      driver.verify();
      Work sum = sumOfCounts(setup.peer(), driver, data);
      setup.out().record("sum of the counts", "ms", warmNs(sum, setup.effort().rowNs()) / 1e6);
    }
  }

  /** The same once, as the first call after a shuffled restore. */
  public static void firstSumOfCounts(Setup setup, int size) {
    Dataset data = counts(setup, size);
    try (Driver driver = new Driver(setup.peer(), data, setup.peer().properties())) {
      Work sum = sumOfCounts(setup.peer(), driver, data);
      timeNs(driver.restore(driver::shuffled), Limit.ofSteps(data.size()));
      setup
          .out()
          .record("the first sum after a restore", "ms", timeNs(sum, Limit.ofSteps(1)) / 1e6);
    }
  }

  private static Dataset counts(Setup setup, int size) {
    return KeyShape.LONGS.dataset(setup.scaled(size), ValueShape.TIMESTAMPED_COUNT, Path.of(""));
  }

  private static Work sumOfCounts(Peer peer, Driver driver, Dataset data) {
    long expected = IntStream.range(0, data.size()).mapToLong(i -> ValueShape.count(i, 0)).sum();
    return checked(
        driver,
        peer == Peer.PACKTREE
            ? () -> ask(driver, AggregateQuery.sum(Field.LONG_VALUE)).longValueExact()
            : () -> iterateCounts(driver),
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
      LongSupplier sum = () -> ask(driver, AggregateQuery.sum(Field.INTEGER_KEY)).longValueExact();
      out.record(
          "sum of the keys", "ns a key", warmNs(checked(driver, sum, expected), rowNs) / size);
    }
  }

  private static double load(Driver driver, Dataset data) {
    return Phase.beginInBulk(Recorder.NONE, "")
        .run(driver.load(IntUnaryOperator.identity()), Limit.ofSteps(data.size()))
        .then(driver.task()::persistTimed)
        .end();
  }

  private static <R> R ask(Driver driver, AggregateQuery<R> query) {
    return driver
        .task()
        .store()
        .query(query, PositionBound.unbounded(), new QueryConfig(false))
        .getResult();
  }

  private static long iterateCounts(Driver driver) {
    long sum = 0;
    try (KeyValueIterator<Bytes, byte[]> entries = driver.task().store().all()) {
      while (entries.hasNext()) {
        sum += ByteBuffer.wrap(entries.next().value).getLong(Long.BYTES);
      }
    }
    return sum;
  }

  private static Work checked(Driver driver, LongSupplier sum, long expected) {
    return driver.task().repeat(() -> expect(sum.getAsLong() == expected, "sum"));
  }

  /** The time of one step, after as long a warm-up as the measurement. */
  private static double warmNs(Work work, long durationNs) {
    timeNs(work, Limit.ofTime(durationNs));
    Usage.awaitQuiet(5 * durationNs);
    return timeNs(work, Limit.ofTime(durationNs));
  }

  private static double timeNs(Work work, Limit limit) {
    return Phase.beginInBulk(Recorder.NONE, "").run(work, limit).end();
  }
}
