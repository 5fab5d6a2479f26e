package io.packtree.benchmarks.suite;

import static io.packtree.benchmarks.store.Steps.BATCH;
import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.Uuids;
import io.packtree.benchmarks.data.ValueShape;
import io.packtree.benchmarks.data.Values;
import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.store.Steps;
import io.packtree.benchmarks.store.Task;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;

/** Remembers ids: a step gets a new one and puts it, and one step in 50 finds an old one. */
public final class DeduplicationSuite implements Steps {
  private static final int IDS = 8_000_000;
  private static final int STEPS_PER_DUPLICATE = 50;
  private static final Values VALUES = ValueShape.TIMESTAMPED_COUNT;

  private final Task<KeyValueStore<Bytes, byte[]>> task;
  private final SplittableRandom random = new SplittableRandom(1);
  private final int[] ids = new int[BATCH];
  private final boolean[] isNew = new boolean[BATCH];
  private final Bytes[] keys = new Bytes[BATCH];
  private final byte[][] values = new byte[BATCH][];
  private final byte[][] returned = new byte[BATCH][];
  private int seen;

  private DeduplicationSuite(Task<KeyValueStore<Bytes, byte[]>> task, int seen) {
    this.task = task;
    this.seen = seen;
  }

  public static void run(Setup setup) {
    int size = setup.scaled(IDS);
    try (var task = new Task<>(() -> setup.peer().keyValueStore(true), setup.properties())) {
      DeduplicationSuite steps = new DeduplicationSuite(task, size);
      setup.restore(
          task.restore(size, id -> KeyValue.pair(Uuids.of(id), VALUES.value(id, 0))), size);
      setup.firstSteps(task.work(steps));
      setup.finishRestore(List.of(task));
      setup.update("step", task.work(steps));
      setup.recordFootprint(List.of(task), (long) steps.seen * (Uuids.BYTES + VALUES.length(0, 0)));
    }
  }

  @Override
  public void prepare(int slot) {
    isNew[slot] = random.nextInt(STEPS_PER_DUPLICATE) > 0;
    ids[slot] = isNew[slot] ? seen++ : random.nextInt(seen);
    keys[slot] = Bytes.wrap(Uuids.of(ids[slot]));
    values[slot] = VALUES.value(ids[slot], 0);
  }

  @Override
  public void run(int slot, Stopwatch watch) {
    returned[slot] = task.store().get(keys[slot]);
    watch.lap();
    if (isNew[slot]) {
      task.store().put(keys[slot], values[slot]);
      watch.lap();
    }
  }

  @Override
  public void check(int slot) {
    expect(Arrays.equals(returned[slot], isNew[slot] ? null : values[slot]), "get of an id");
  }
}
