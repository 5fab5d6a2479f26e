package io.packtree.benchmarks.suite;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.Uuids;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Work;
import io.packtree.benchmarks.store.Driver;
import io.packtree.benchmarks.store.Task;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;

/** Prefix scans that find nothing 99 times in 100, among values that do not compress. */
public final class EmptyRangeSuite {
  private static final int IDS = 1_000_000;
  private static final int ENTRIES_AN_ID = 2;
  private static final int STEPS_PER_HIT = 100;

  private EmptyRangeSuite() {}

  public static void run(Setup setup) {
    int ids = setup.scaled(IDS);
    Dataset data = new Dataset(ids * ENTRIES_AN_ID, EmptyRangeSuite::key, ValueShape.NOISE);
    SplittableRandom random = new SplittableRandom(1);
    IntSupplier wanted =
        () ->
            random.nextInt(STEPS_PER_HIT) == 0
                ? random.nextInt(ids)
                : random.nextInt(ids, Integer.MAX_VALUE);
    try (Driver driver = new Driver(setup.peer(), data, setup.properties())) {
      Task<?> task = driver.task();
      Work steps = task.work(new PrefixScans(driver, data, ENTRIES_AN_ID, wanted, Uuids::of));
      setup.restore(driver.restore(driver::shuffled), data.size());
      setup.firstSteps(steps);
      setup.finishRestore(List.of(task));
      Phase.begin(setup.out(), "step").run(steps, Limit.ofTime(2 * setup.effort().rowNs())).end();

      setup.recordSize(List.of(task), (long) data.size() * data.bytes(0, 0));
    }
  }

  private static byte[] key(int index) {
    return ByteBuffer.allocate(Uuids.BYTES + 2)
        .put(Uuids.of(index / ENTRIES_AN_ID))
        .put((byte) '/')
        .put((byte) ('0' + index % ENTRIES_AN_ID))
        .array();
  }
}
