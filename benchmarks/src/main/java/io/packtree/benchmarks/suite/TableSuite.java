package io.packtree.benchmarks.suite;

import io.packtree.benchmarks.data.BadInputException;
import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.RecordTable;
import io.packtree.benchmarks.data.Records;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Usage;
import io.packtree.benchmarks.measure.Work;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Driver;
import io.packtree.benchmarks.store.FullScan;
import java.util.List;

/** A KTable of records under their own keys. */
public final class TableSuite {
  private TableSuite() {}

  public static void run(Setup setup, Records records, int bytes) {
    Dataset data = RecordTable.ofBytes(records, setup.scaled(bytes));
    try (Driver driver = new Driver(setup.peer(), data, setup.properties())) {
      restoreAndRead(setup, driver, data);
      update(setup, driver);
    }
  }

  /** The same with the files kept out of the operating system's cache, so that a miss is a read. */
  public static void runUncached(Setup setup, Records records, int bytes) {
    Dataset data = RecordTable.ofBytes(records, setup.scaled(bytes));
    try (Driver driver = new Driver(setup.peer(), data, setup.properties())) {
      driver.task().keepOutOfSystemCache();
      Usage before = Usage.now();
      restoreAndRead(setup, driver, data);
      if (Usage.now().since(before).bytesReadFromDisk() == 0) {
        throw new BadInputException(
            "No read reached a disk. Set java.io.tmpdir to a directory that is not in memory");
      }
      update(setup, driver);
    }
  }

  private static void restoreAndRead(Setup setup, Driver driver, Dataset data) {
    Recorder out = setup.out();
    setup.restore(driver.restore(driver::shuffled), data.size());
    setup.firstSteps(driver.get(driver::anyIndex));
    setup.finishRestore(List.of(driver.task()));
    Phase.begin(out, "get").run(driver.get(driver::anyIndex), setup.rowLimit()).end();
    Work misses = driver.getAbsent(index -> RecordTable.absentKeyAfter(data.key(index)));
    Phase.begin(out, "absent key").run(misses, Limit.ofTime(setup.effort().rowNs() / 2)).end();
    try (FullScan scan = driver.scan()) {
      Phase.beginInBulk(out, "scan").run(scan, setup.rowLimit()).end();
    }
  }

  private static void update(Setup setup, Driver driver) {
    setup.update("get + put", driver.getAndPut(driver::anyIndex));
    Phase.begin(setup.out(), "skewed get + put")
        .run(driver.getAndPut(driver::skewedIndex), setup.rowLimit())
        .thenOffTheClock(setup::awaitBackgroundWork)
        .end();
    setup.recordFootprint(List.of(driver.task()), driver.liveBytes());
    driver.verify();
  }
}
