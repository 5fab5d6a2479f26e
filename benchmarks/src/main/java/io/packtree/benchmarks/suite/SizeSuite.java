package io.packtree.benchmarks.suite;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.RecordSet;
import io.packtree.benchmarks.data.RecordTable;
import io.packtree.benchmarks.data.Uuids;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Driver;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The size of one copy of each set of records, after puts in random order and an idle time. */
public final class SizeSuite {
  private static final long IDLE_MS = 15_000;
  private static final int UUIDS = 1_000_000;

  private record Loaded(String name, int size, Driver driver) {}

  private final Setup setup;
  private final List<Loaded> stores = new ArrayList<>();

  private SizeSuite(Setup setup) {
    this.setup = setup;
  }

  /** Each set gets a store, and all share one idle time. */
  public static void run(Setup setup, Path dataDirectory) throws InterruptedException {
    SizeSuite suite = new SizeSuite(setup);
    try {
      datasets(dataDirectory).forEach(suite::load);
      Thread.sleep(IDLE_MS / setup.effort().sizeDivisor());
      suite.stores.forEach(store -> store.driver().task().persist());
      suite.stores.forEach(suite::record);
    } finally {
      suite.stores.forEach(store -> store.driver().close());
    }
  }

  private static Map<String, Dataset> datasets(Path directory) {
    Map<String, Dataset> tables = new LinkedHashMap<>();
    Map<String, Dataset> keysAlone = new LinkedHashMap<>();
    keysAlone.put(
        "keys alone: UUIDs as text",
        new Dataset(UUIDS, i -> Uuids.inOrder(i, UUIDS, i), ValueShape.EMPTY));
    for (RecordSet set : RecordSet.values()) {
      Dataset table = RecordTable.oneCopy(set.load(directory));
      if (set != RecordSet.URLS) {
        tables.put(set.labelIn(directory), table);
      }
      if (set == RecordSet.URLS || set == RecordSet.FLIGHTS) {
        keysAlone.put(
            "keys alone: " + set.labelIn(directory),
            new Dataset(table.size(), table.keys(), ValueShape.EMPTY));
      }
    }
    tables.putAll(keysAlone);
    return tables;
  }

  private void load(String name, Dataset whole) {
    Dataset data = new Dataset(setup.scaled(whole.size()), whole.keys(), whole.values());
    Driver driver = new Driver(setup.peer(), data, setup.peer().properties());
    stores.add(new Loaded(name, data.size(), driver));
    Phase.beginInBulk(Recorder.NONE, name)
        .run(driver.load(driver::shuffled), Limit.ofSteps(data.size()));
    driver.task().commit();
  }

  private void record(Loaded store) {
    double bytes = store.driver().task().bytesOnDisk();
    setup.out().record(store.name(), "bytes an entry", bytes / store.size());
    store.driver().verify();
  }
}
