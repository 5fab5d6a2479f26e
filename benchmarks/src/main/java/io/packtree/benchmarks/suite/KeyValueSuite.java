package io.packtree.benchmarks.suite;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Usage;
import io.packtree.benchmarks.measure.Work;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Driver;
import io.packtree.benchmarks.store.FullScan;
import io.packtree.benchmarks.store.Peer;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;

/**
 * Every operation of a key-value store, on one dataset. Each public method starts from an empty
 * store, and is meant for a JVM of its own.
 */
public final class KeyValueSuite {
  private static final IntUnaryOperator IN_ORDER = IntUnaryOperator.identity();
  private static final int ENTRIES_PER_DELETE = 8;
  private static final String UPDATE = "get + put of a random key";

  private final Setup setup;
  private final Dataset data;
  private final Recorder out;

  public KeyValueSuite(Setup setup, IntFunction<Dataset> ofSize, int size) {
    this.setup = setup;
    this.data = ofSize.apply(setup.scaled(size));
    this.out = setup.out();
  }

  /** With {@code thorough}, also skewed access, latency, heap and bytes written. */
  public void putInOrderAndUse(boolean thorough) {
    Peer peer = setup.peer();
    try (Driver driver = emptyStore()) {
      long heapBefore = Usage.liveHeapBytes();
      fill("put in key order", driver, driver.load(IN_ORDER));
      double diskBytes = driver.task().bytesOnDisk();
      time("random get", driver.get(driver::anyIndex), setup.rowLimit());
      try (FullScan scan = driver.scan()) {
        Phase.beginInBulk(out, "scan").run(scan, setup.rowLimit()).end();
      }
      Work updates = driver.getAndPut(driver::anyIndex);
      if (timesEachCall()) {
        setup.update(UPDATE, updates);
      } else {
        time(UPDATE, updates, Limit.ofTime(setup.effort().updateNs()));
      }
      if (thorough) {
        time("skewed get + put", driver.getAndPut(driver::skewedIndex), setup.rowLimit());
        if (!timesEachCall() && (peer == Peer.PACKTREE || peer == Peer.ROCKSDB)) {
          setup.finishWriting(List.of(driver.task()));
          setup.update("get + put, with each call timed", updates);
        }
        if (peer == Peer.PACKTREE || peer == Peer.IN_MEMORY) {
          out.record(
              "heap after the updates", "MiB", (Usage.liveHeapBytes() - heapBefore) / 0x1p20);
        }
      }
      int deletes = data.size() / ENTRIES_PER_DELETE;
      time("delete", driver.delete(), Limit.ofSteps(deletes));
      driver.verifyDeleted(deletes);
      if (driver.task().store().persistent() && peer != Peer.LMDB) {
        out.record("size after loading", "bytes an entry", diskBytes / data.size());
      }
    }
  }

  public void putInRandomOrder() {
    try (Driver driver = emptyStore()) {
      fill("put of new keys in random order", driver, driver.load(driver::shuffled));
      driver.verify();
    }
  }

  public void restoreSorted() {
    try (Driver driver = emptyStore()) {
      fill("restore, sorted", driver, driver.restore(IN_ORDER));
      driver.verify();
    }
  }

  public void restoreShuffled() {
    try (Driver driver = emptyStore()) {
      fill("restore, shuffled", driver, driver.restore(driver::shuffled));
      setup.firstSteps(driver.get(driver::anyIndex));
      driver.verify();
    }
  }

  private Driver emptyStore() {
    return new Driver(setup.peer(), data, setup.properties());
  }

  /** Timed until every entry is on disk. */
  private void fill(String row, Driver driver, Work work) {
    begin(row).run(work, Limit.ofSteps(data.size())).then(driver.task()::persistTimed).end();
  }

  private void time(String row, Work work, Limit limit) {
    begin(row).run(work, limit).end();
  }

  private Phase begin(String row) {
    return timesEachCall() ? Phase.begin(out, row) : Phase.beginInBulk(out, row);
  }

  /** A call on counts is so short that reading the clock would be a good part of it. */
  private boolean timesEachCall() {
    return data.values() != ValueShape.TIMESTAMPED_COUNT;
  }
}
