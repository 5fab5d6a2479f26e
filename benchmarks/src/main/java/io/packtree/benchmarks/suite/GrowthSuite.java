package io.packtree.benchmarks.suite;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.result.Rows;
import io.packtree.benchmarks.store.Driver;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.IntFunction;

/**
 * A shuffled restore, and one of ten times as much data. Each public method is meant for a JVM of
 * its own, the smaller size first.
 */
public final class GrowthSuite {
  private static final int FACTOR = 10;
  private static final String SMALLER = "smaller size";
  private static final String LARGER = "ten times that";
  private static final String RESTORE = "restore, ";
  private static final String WRITTEN = Rows.WRITTEN + ", ";

  private final Setup setup;
  private final Map<String, Object> properties;
  private final IntFunction<Dataset> ofSize;
  private final int smallSize;
  private final boolean withUpdates;

  public GrowthSuite(
      Setup setup, long memoryBytes, IntFunction<Dataset> ofSize, int size, boolean withUpdates) {
    this.setup = setup;
    this.properties = setup.peer().properties(setup.scaledMemory(memoryBytes));
    this.ofSize = ofSize;
    this.smallSize = setup.scaled(size);
    this.withUpdates = withUpdates;
  }

  public void runSmaller() {
    run(SMALLER, ofSize.apply(smallSize));
  }

  public void runLarger() {
    Recorder out = setup.out();
    double largerNs = FACTOR * run(LARGER, ofSize.apply(FACTOR * smallSize));
    out.record(
        "restore, growth", "times", largerNs / out.recorded(RESTORE + SMALLER).orElseThrow());
    OptionalDouble smallerBytes = out.recorded(WRITTEN + SMALLER);
    OptionalDouble largerBytes = out.recorded(WRITTEN + LARGER);
    if (smallerBytes.isPresent() && largerBytes.isPresent()) {
      out.record(
          WRITTEN + "growth", "times", largerBytes.getAsDouble() / smallerBytes.getAsDouble());
    }
    // Compilation slows the smaller size most, which flatters the figure above.
    Dataset small = ofSize.apply(smallSize);
    try (Driver driver = new Driver(setup.peer(), small, properties)) {
      double warmNs = restore(Recorder.NONE, SMALLER, driver, small);
      out.record("restore, growth over the smaller size in a warm JVM", "times", largerNs / warmNs);
    }
  }

  /** Returns the time of the restore, in nanoseconds an entry. */
  private double run(String size, Dataset data) {
    try (Driver driver = new Driver(setup.peer(), data, properties)) {
      double restoreNs = restore(setup.out(), size, driver, data);
      Phase.begin(setup.out(), "first gets, " + size)
          .run(
              driver.get(driver::anyIndex),
              new Limit(setup.scaled(Setup.FIRST_STEPS), setup.effort().rowNs()))
          .end();
      if (withUpdates) {
        setup.finishWriting(List.of(driver.task()));
        Phase.begin(setup.out(), "get + put, " + size)
            .run(driver.getAndPut(driver::anyIndex), Limit.ofTime(setup.effort().updateNs()))
            .thenOffTheClock(setup::awaitBackgroundWork)
            .endWithBytesWritten(WRITTEN + size);
      }
      driver.verify();
      return restoreNs;
    }
  }

  /** Timed until every entry is on disk. */
  private static double restore(Recorder out, String size, Driver driver, Dataset data) {
    return Phase.begin(out, RESTORE + size)
        .run(driver.restore(driver::shuffled), Limit.ofSteps(data.size()))
        .then(driver.task()::persistTimed)
        .end();
  }
}
