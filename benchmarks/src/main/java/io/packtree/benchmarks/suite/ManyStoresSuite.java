package io.packtree.benchmarks.suite;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.RecordTable;
import io.packtree.benchmarks.data.Records;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Work;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.result.Rows;
import io.packtree.benchmarks.store.Driver;
import io.packtree.benchmarks.store.Peer;
import io.packtree.benchmarks.store.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** A hundred tables under one memory budget, which four stream threads serve in turn. */
public final class ManyStoresSuite {
  private static final int STORES = 100;
  private static final int THREADS = 4;

  /** A run too tiny to give each store this much has fewer stores. */
  private static final int LEAST_STORE_BYTES = 150_000;

  private final List<Driver> drivers = new ArrayList<>();

  private ManyStoresSuite() {}

  /** The stores have this many bytes of records between them. */
  public static void run(Setup setup, Records records, int bytes) {
    int stores = Math.min(STORES, setup.scaled(bytes) / LEAST_STORE_BYTES);
    Dataset data = RecordTable.ofBytes(records, setup.scaled(bytes) / stores);
    Map<String, Object> properties =
        setup.peer().sharedProperties(setup.scaledMemory(Peer.MEMORY_BYTES));
    ManyStoresSuite suite = new ManyStoresSuite();
    try {
      while (suite.drivers.size() < stores) {
        suite.drivers.add(new Driver(setup.peer(), data, properties));
      }
      suite.run(setup, data.size());
    } finally {
      suite.drivers.forEach(Driver::close);
    }
  }

  private void run(Setup setup, int size) {
    Recorder out = setup.out();
    List<Task<KeyValueStore<Bytes, byte[]>>> tasks = drivers.stream().map(Driver::task).toList();
    List<Work> gets = onThreads(driver -> driver.get(driver::anyIndex));
    Phase.begin(out, Rows.RESTORE)
        .runTogether(
            onThreads(driver -> driver.restore(driver::shuffled)),
            Limit.ofSteps((long) size * drivers.size() / THREADS))
        .end();
    Phase.begin(out, Rows.JUST_AFTER)
        .runTogether(gets, Limit.ofSteps(setup.scaled(Setup.FIRST_STEPS) / THREADS))
        .end();
    setup.finishRestore(tasks);
    Phase.begin(out, "get").runTogether(gets, setup.rowLimit()).end();
    Phase.begin(out, "get + put")
        .runTogether(
            onThreads(driver -> driver.getAndPut(driver::anyIndex)),
            Limit.ofTime(setup.effort().updateNs()))
        .thenOffTheClock(setup::awaitBackgroundWork)
        .endWithBytesWritten(Rows.WRITTEN);
    setup.recordFootprint(tasks, drivers.stream().mapToLong(Driver::liveBytes).sum());
    drivers.forEach(Driver::verify);
  }

  /** Each thread has stores of its own. */
  private List<Work> onThreads(Function<Driver, Work> work) {
    int share = drivers.size() / THREADS;
    return IntStream.range(0, THREADS)
        .mapToObj(thread -> drivers.subList(thread * share, (thread + 1) * share))
        .map(own -> Work.inTurn(own.stream().map(work).toList()))
        .toList();
  }
}
