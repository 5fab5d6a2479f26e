package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.BATCH;
import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.Records;
import io.packtree.benchmarks.data.Shuffle;
import io.packtree.benchmarks.data.Uuids;
import io.packtree.benchmarks.measure.Limit;
import io.packtree.benchmarks.measure.Phase;
import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.store.Steps;
import io.packtree.benchmarks.store.Task;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.VersionedBytesStore;

/**
 * A versioned table of records under UUIDs. Each round gives every key a new version, and one put
 * in twenty comes a round late.
 */
public final class VersionedSuite {
  private static final int KEYS = 250_000;
  private static final int ROUNDS = 8;
  private static final int ROUNDS_RETAINED = 5;
  private static final int PUTS_A_LATE_ONE = 20;
  private static final long START_MS = 1_767_225_600_000L;
  private static final Duration ROUND = Duration.ofMinutes(10);

  private final Records records;
  private final int keyCount;
  private final Shuffle order;
  private final Task<VersionedBytesStore> task;
  private final Bytes[] keys = new Bytes[BATCH];
  private final byte[][] values = new byte[BATCH][];
  private final long[] timesMs = new long[BATCH];

  private VersionedSuite(Setup setup, Records records) {
    this.records = records;
    this.keyCount = setup.scaled(KEYS);
    this.order = new Shuffle(keyCount);
    this.task =
        new Task<>(
            () -> setup.peer().versionedStore(ROUND.multipliedBy(ROUNDS_RETAINED)),
            setup.properties());
  }

  public static void run(Setup setup, Records records) {
    VersionedSuite suite = new VersionedSuite(setup, records);
    try (Task<?> task = suite.task) {
      Phase.begin(setup.out(), "put")
          .run(task.work(suite.new Puts()), Limit.ofSteps((long) ROUNDS * suite.keyCount))
          .end();
      Phase.begin(setup.out(), "get as of a time")
          .run(task.work(suite.new Gets()), Limit.ofTime(2 * setup.effort().rowNs()))
          .end();
      setup.finishWriting(List.of(task));
      setup.out().record("size", "MB", task.bytesOnDisk() / 1e6);
    }
  }

  private long timeOf(int position, int round) {
    return START_MS + ROUND.toMillis() * round + ROUND.toMillis() * position / keyCount;
  }

  private void describe(int slot, int position, int round) {
    keys[slot] = Bytes.wrap(Uuids.of(order.at(position)));
    values[slot] =
        records.value(
            Math.floorMod(Shuffle.hash((long) round * keyCount + position), records.size()), 0);
    timesMs[slot] = timeOf(position, round);
  }

  private final class Puts implements Steps {
    private final long[] expectedMs = new long[BATCH];
    private final long[] returnedMs = new long[BATCH];
    private int step;

    @Override
    public void prepare(int slot) {
      int position = step % keyCount;
      int round = step++ / keyCount;
      // Some keys have their versions in pairs, the later one first.
      int version = position % (PUTS_A_LATE_ONE / 2) == 0 ? round ^ 1 : round;
      describe(slot, position, version);
      expectedMs[slot] = version < round ? timeOf(position, round) : -1;
    }

    @Override
    public void run(int slot, Stopwatch watch) {
      returnedMs[slot] = task.store().put(keys[slot], values[slot], timesMs[slot]);
      watch.lap();
    }

    @Override
    public void check(int slot) {
      expect(returnedMs[slot] == expectedMs[slot], "the end of a version");
    }
  }

  /** Of any key and any retained version. */
  private final class Gets implements Steps {
    private final SplittableRandom random = new SplittableRandom(1);
    private final byte[][] returned = new byte[BATCH][];

    @Override
    public void prepare(int slot) {
      describe(slot, random.nextInt(keyCount), random.nextInt(ROUNDS - ROUNDS_RETAINED, ROUNDS));
    }

    @Override
    public void run(int slot, Stopwatch watch) {
      returned[slot] = task.store().get(keys[slot], timesMs[slot] + ROUND.toMillis() / 2);
      watch.lap();
    }

    @Override
    public void check(int slot) {
      byte[] expected =
          ByteBuffer.allocate(Long.BYTES + values[slot].length)
              .putLong(timesMs[slot])
              .put(values[slot])
              .array();
      expect(Arrays.equals(returned[slot], expected), "a version");
    }
  }
}
