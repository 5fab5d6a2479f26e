package io.packtree.benchmarks.suite;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.Shuffle;
import io.packtree.benchmarks.data.Uuids;
import io.packtree.benchmarks.data.Values;
import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.measure.Work;
import io.packtree.benchmarks.store.Driver;
import io.packtree.benchmarks.store.Steps;
import java.nio.ByteBuffer;
import java.util.List;

/** The subscriptions of a foreign-key join: nine steps in ten update one, and one scans them. */
public final class ForeignKeySuite implements Steps {
  private static final int CUSTOMERS = 100_000;
  private static final int ORDERS_A_CUSTOMER = 30;
  private static final int STEPS_PER_SCAN = 10;
  private static final int VALUE_BYTES = 66;

  private final Steps updates;
  private final Steps scans;

  private ForeignKeySuite(Driver driver, Dataset data) {
    this.updates = driver.getAndPutSteps(driver::anyIndex);
    this.scans =
        new PrefixScans(
            driver,
            data,
            ORDERS_A_CUSTOMER,
            () -> driver.anyIndex() / ORDERS_A_CUSTOMER,
            customer -> customer(customer, data.size()));
  }

  public static void run(Setup setup) {
    int size = setup.scaled(CUSTOMERS) * ORDERS_A_CUSTOMER;
    Dataset data = new Dataset(size, index -> key(index, size), ForeignKeySuite::subscription);
    try (Driver driver = new Driver(setup.peer(), data, setup.properties())) {
      Work steps = driver.task().work(new ForeignKeySuite(driver, data));
      setup.restore(driver.restore(driver::shuffled), size);
      setup.firstSteps(steps);
      setup.finishRestore(List.of(driver.task()));
      setup.update("step", steps);
      setup.recordFootprint(List.of(driver.task()), (long) size * data.bytes(0, 0));
      driver.verify();
    }
  }

  private static byte[] customer(int number, int entries) {
    return Uuids.inOrder(number, entries / ORDERS_A_CUSTOMER, -1L - number);
  }

  private static byte[] key(int index, int entries) {
    return ByteBuffer.allocate(2 * Uuids.BYTES)
        .put(customer(index / ORDERS_A_CUSTOMER, entries))
        .put(order(index))
        .array();
  }

  private static byte[] order(int index) {
    return Uuids.inOrder(index % ORDERS_A_CUSTOMER, ORDERS_A_CUSTOMER, index);
  }

  /** A timestamp, two flags, a hash of the order, the order's key and its partition. */
  private static byte[] subscription(int index, int version) {
    long hash = Values.hash(index, version);
    return ByteBuffer.allocate(VALUE_BYTES)
        .putLong(Values.timestamp(index, version))
        .putShort((short) 0x0101)
        .putLong(Shuffle.hash(hash))
        .putLong(Shuffle.hash(~hash))
        .put(order(index))
        .putInt(index % 16)
        .array();
  }

  private Steps kindOf(int slot) {
    return slot % STEPS_PER_SCAN == 0 ? scans : updates;
  }

  @Override
  public void prepare(int slot) {
    kindOf(slot).prepare(slot);
  }

  @Override
  public void run(int slot, Stopwatch watch) {
    kindOf(slot).run(slot, watch);
  }

  @Override
  public void check(int slot) {
    kindOf(slot).check(slot);
  }
}
