package io.packtree.benchmarks.store;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.Shuffle;
import io.packtree.benchmarks.result.Recorder;
import java.util.Map;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** Every operation of a key-value store, on one dataset. */
public final class KeyValueSuite {
  private static final IntUnaryOperator IN_ORDER = IntUnaryOperator.identity();

  private final Peer peer;
  private final Dataset data;
  private final Effort effort;
  private final Recorder out;
  private final Map<String, Object> properties;
  private final Shuffle shuffle;
  private final SplittableRandom random = new SplittableRandom(1);

  private KeyValueSuite(Peer peer, Dataset data, Effort effort, Recorder out) {
    this.peer = peer;
    this.data = data;
    this.effort = effort;
    this.out = out;
    // Memory shrinks with the data, so that a warm-up takes the same paths as the real run.
    this.properties = peer.properties(Peer.MEMORY_BYTES / effort.sizeDivisor());
    this.shuffle = new Shuffle(data.size());
  }

  /** With {@code thorough}, also skewed access, latency, heap and bytes written. */
  public static void run(
      Peer peer,
      IntFunction<Dataset> ofSize,
      int size,
      boolean thorough,
      Effort effort,
      Recorder out) {
    Effort warmUp = effort.warmUp();
    new KeyValueSuite(peer, ofSize.apply(size / warmUp.sizeDivisor()), warmUp, Recorder.NONE)
        .run(thorough);
    Meters.awaitQuiet();
    new KeyValueSuite(
            peer,
            ofSize.apply(size / effort.sizeDivisor()),
            thorough ? effort : effort.brief(),
            out)
        .run(thorough);
  }

  private void run(boolean thorough) {
    useLoadedStore(thorough);
    recordLoad("put in key order", driver -> driver.load(IN_ORDER));
    recordLoad("put of new keys in random order", driver -> driver.load(shuffle::at));
    if (thorough) {
      recordLoad("restore, sorted", driver -> driver.restore(IN_ORDER));
    }
    recordLoad("restore, shuffled", driver -> driver.restore(shuffle::at));
    if (thorough && peer == Peer.PACKTREE) {
      recordLoad(
          "the same with all runs folded", driver -> driver.restore(shuffle::at) + driver.count());
    }
  }

  private int anyIndex() {
    return random.nextInt(data.size());
  }

  /** Zipf's law, with the popular keys scattered. */
  private int skewedIndex() {
    return shuffle.at((int) Math.pow(data.size(), random.nextDouble()) - 1);
  }

  private void useLoadedStore(boolean thorough) {
    try (Driver driver = new Driver(peer, data, properties)) {
      long heapBefore = Meters.liveHeapBytes();
      driver.load(IN_ORDER);
      double diskBytes = driver.task().bytesOnDisk();
      driver.verify();
      driver.get(this::anyIndex, effort.rowNs() / 4);

      out.record("random get", "ns", driver.get(this::anyIndex, effort.rowNs()));
      out.record("scan", "ns", driver.scan(effort.rowNs()));
      out.record(
          "get + put of a random key", "ns", driver.getAndPut(this::anyIndex, effort.updateNs()));
      if (thorough) {
        out.record("skewed get + put", "ns", driver.getAndPut(this::skewedIndex, effort.rowNs()));
        if (peer == Peer.PACKTREE || peer == Peer.ROCKSDB) {
          recordLatencyAndWrites(driver);
        }
        if (peer == Peer.PACKTREE || peer == Peer.IN_MEMORY) {
          out.record(
              "heap after the updates", "MiB", (Meters.liveHeapBytes() - heapBefore) / 0x1p20);
        }
      }
      IntSupplier distinct = IntStream.range(0, data.size()).map(shuffle::at).iterator()::nextInt;
      out.record(
          "delete", "ns", driver.delete(distinct, data.size() / (out == Recorder.NONE ? 2 : 8)));
      if (driver.task().store().persistent() && peer != Peer.LMDB) {
        out.record("size after loading", "bytes an entry", diskBytes / data.size());
      }
    }
  }

  private void recordLatencyAndWrites(Driver driver) {
    Histogram putNs = new Histogram(2);
    OptionalLong before = Meters.writtenBytes();
    driver.timeEachPut(this::anyIndex, effort.updateNs(), putNs::recordValue);
    out.record("put at p99", "microseconds", putNs.getValueAtPercentile(99) / 1e3);
    out.record("put at p99.9", "microseconds", putNs.getValueAtPercentile(99.9) / 1e3);
    out.record("slowest put", "microseconds", putNs.getMaxValue() / 1e3);
    if (before.isPresent()) {
      double written = Meters.writtenBytes().orElseThrow() - before.getAsLong();
      out.record("written for an update", "bytes", written / putNs.getTotalCount());
    }
  }

  private void recordLoad(String row, ToDoubleFunction<Driver> load) {
    out.record(
        row,
        "ns",
        effort.median(
            () -> {
              try (Driver driver = new Driver(peer, data, properties)) {
                double result = load.applyAsDouble(driver);
                driver.verify();
                return result;
              }
            }));
  }
}
