package io.packtree.benchmarks.store;

import static io.packtree.benchmarks.store.Driver.check;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.KeyShape;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.codecs.Codec;
import io.packtree.query.AggregateQuery;
import io.packtree.query.Field;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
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
  public static void sumOfCounts(Peer peer, int size, Effort effort, Recorder out) {
    Dataset data =
        KeyShape.LONGS.dataset(
            size / effort.sizeDivisor(), ValueShape.TIMESTAMPED_COUNT, Path.of(""));
    long expected = IntStream.range(0, data.size()).mapToLong(i -> ValueShape.count(i, 0)).sum();
    try (Driver driver = new Driver(peer, data, peer.properties())) {
      driver.load(IntUnaryOperator.identity());
      driver.verify();
      LongSupplier sum =
          peer == Peer.PACKTREE
              ? () -> ask(driver, AggregateQuery.sum(Field.LONG_VALUE)).longValueExact()
              : () -> iterateCounts(driver);
      out.record("sum of the counts", "ms", repeat(driver, sum, expected, effort.rowNs()) / 1e6);
    }
  }

  /** On the paper's data: Integer keys with empty values. */
  public static void inTree(Codec codec, int size, Effort effort, Recorder out) {
    inTree(codec, size / effort.warmUp().sizeDivisor(), effort.warmUp().rowNs() / 2, Recorder.NONE);
    Meters.awaitQuiet();
    inTree(codec, size / effort.sizeDivisor(), effort.rowNs() / 4, out);
  }

  private static void inTree(Codec codec, int size, long rowNs, Recorder out) {
    Dataset data = KeyShape.INTEGERS.dataset(size, ValueShape.EMPTY, Path.of(""));
    Map<String, Object> properties = new HashMap<>(Peer.PACKTREE.properties());
    properties.put("packtree.codec", codec.label());
    long expected =
        IntStream.range(0, size).mapToLong(i -> ByteBuffer.wrap(data.key(i)).getInt()).sum();
    SplittableRandom random = new SplittableRandom(1);
    try (Driver driver = new Driver(Peer.PACKTREE, data, properties)) {
      double insertNs = driver.load(IntUnaryOperator.identity());
      out.record("size", "bytes a key", driver.task().bytesOnDisk() / (double) size);
      out.record("insert in order", "ns", insertNs);
      out.record("cursor", "ns", driver.scan(rowNs));
      out.record("lookup", "ns", driver.get(() -> random.nextInt(size), rowNs));
      LongSupplier sum = () -> ask(driver, AggregateQuery.sum(Field.INTEGER_KEY)).longValueExact();
      out.record("sum of the keys", "ns a key", repeat(driver, sum, expected, rowNs) / size);
    }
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

  /** The time of one sum, after as long a warm-up as the measurement. */
  private static double repeat(Driver driver, LongSupplier sum, long expected, long durationNs) {
    double result = 0;
    for (int round = 0; round < 2; round++) {
      Meters.awaitQuiet();
      int done = 0;
      for (; driver.task().elapsedNs() < durationNs; done++) {
        driver.task().time(() -> check(sum.getAsLong() == expected, "sum"));
      }
      result = driver.task().takeNsPer(done);
    }
    return result;
  }
}
