package io.packtree.benchmarks.store;

import static io.packtree.benchmarks.store.Steps.BATCH;
import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.Shuffle;
import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.measure.Work;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** The operations of a key-value store that holds a dataset. All that it returns is checked. */
public final class Driver implements AutoCloseable {
  private final Task<KeyValueStore<Bytes, byte[]>> task;
  private final Dataset data;
  private final Shuffle shuffle;
  private final SplittableRandom random = new SplittableRandom(1);

  /** How often each entry was overwritten. It may wrap. */
  private final byte[] versions;

  public Driver(Peer peer, Dataset data, Map<String, ?> properties) {
    this.data = data;
    this.shuffle = new Shuffle(data.size());
    this.versions = new byte[data.size()];
    this.task = new Task<>(() -> peer.keyValueStore(data.values().timestamped()), properties);
  }

  public Task<KeyValueStore<Bytes, byte[]>> task() {
    return task;
  }

  public int anyIndex() {
    return random.nextInt(data.size());
  }

  /** Zipf's law, with the popular keys scattered. */
  public int skewedIndex() {
    return shuffle.at((int) Math.pow(data.size(), random.nextDouble()) - 1);
  }

  /** Every index once, in random order. */
  public int shuffled(int position) {
    return shuffle.at(position);
  }

  public int version(int index) {
    return versions[index] & 0xFF;
  }

  /** The bytes of all keys and values. */
  public long liveBytes() {
    return IntStream.range(0, data.size()).mapToLong(i -> data.bytes(i, version(i))).sum();
  }

  public Work restore(IntUnaryOperator order) {
    return task.restore(
        data.size(),
        position -> {
          int index = order.applyAsInt(position);
          return KeyValue.pair(data.key(index), data.value(index, 0));
        });
  }

  /** Puts each entry once, into an empty store. */
  public Work load(IntUnaryOperator order) {
    return task.work(
        new OnEntries(inOrder(order)) {
          @Override
          public void prepare(int slot) {
            super.prepare(slot);
            values[slot] = data.value(indexes[slot], 0);
          }

          @Override
          public void run(int slot, Stopwatch watch) {
            task.store().put(keys[slot], values[slot]);
            watch.lap();
          }

          @Override
          public void check(int slot) {
            // A put returns nothing.
          }
        });
  }

  public Work get(IntSupplier indexes) {
    return task.work(new OnEntries(indexes));
  }

  /** Takes, for each index, a key that is not in the dataset. */
  public Work getAbsent(IntFunction<byte[]> absentKeys) {
    return task.work(
        new OnEntries(this::anyIndex) {
          @Override
          public void prepare(int slot) {
            keys[slot] = Bytes.wrap(absentKeys.apply(anyIndex()));
          }

          @Override
          public void check(int slot) {
            expect(returned[slot] == null, "get of an absent key");
          }
        });
  }

  public Work getAndPut(IntSupplier indexes) {
    return task.work(getAndPutSteps(indexes));
  }

  /** For mixing with other steps. */
  public Steps getAndPutSteps(IntSupplier source) {
    return new OnEntries(source) {
      @Override
      public void prepare(int slot) {
        super.prepare(slot);
        int index = indexes[slot];
        versions[index]++;
        values[slot] = data.value(index, version(index));
      }

      @Override
      public void run(int slot, Stopwatch watch) {
        super.run(slot, watch);
        task.store().put(keys[slot], values[slot]);
        watch.lap();
      }
    };
  }

  /** Deletes in random order. The store no longer matches the dataset afterwards. */
  public Work delete() {
    return task.work(
        new OnEntries(inOrder(this::shuffled)) {
          @Override
          public void run(int slot, Stopwatch watch) {
            returned[slot] = task.store().delete(keys[slot]);
            watch.lap();
          }
        });
  }

  /** Checks a sample of the first so many deletes. */
  public void verifyDeleted(int count) {
    for (int position = 0; position < count; position += BATCH) {
      expect(task.store().get(Bytes.wrap(data.key(shuffled(position)))) == null, "delete");
    }
  }

  /** Reads the whole store in order, again and again. A step is one entry. */
  public FullScan scan() {
    return new FullScan(task, data.size(), this::isCurrent);
  }

  /** Compares the whole store with the dataset. */
  public void verify() {
    try (KeyValueIterator<Bytes, byte[]> entries = task.store().all()) {
      for (int index = 0; index < data.size(); index++) {
        expect(entries.hasNext() && isCurrent(entries.next(), index), "scan");
      }
      expect(!entries.hasNext(), "scan");
    }
  }

  private boolean isCurrent(KeyValue<Bytes, byte[]> entry, int index) {
    return Arrays.equals(entry.key.get(), data.key(index))
        && data.values().matches(index, version(index), entry.value);
  }

  private static IntSupplier inOrder(IntUnaryOperator order) {
    return IntStream.range(0, Integer.MAX_VALUE).map(order).iterator()::nextInt;
  }

  @Override
  public void close() {
    task.close();
  }

  /** A get of one entry, which other steps build on. */
  private class OnEntries implements Steps {
    final int[] indexes = new int[BATCH];
    final Bytes[] keys = new Bytes[BATCH];
    final byte[][] values = new byte[BATCH][];
    final byte[][] returned = new byte[BATCH][];
    private final int[] expectedVersions = new int[BATCH];
    private final IntSupplier source;

    OnEntries(IntSupplier source) {
      this.source = source;
    }

    @Override
    public void prepare(int slot) {
      int index = source.getAsInt();
      indexes[slot] = index;
      keys[slot] = Bytes.wrap(data.key(index));
      expectedVersions[slot] = version(index);
    }

    @Override
    public void run(int slot, Stopwatch watch) {
      returned[slot] = task.store().get(keys[slot]);
      watch.lap();
    }

    @Override
    public void check(int slot) {
      byte[] value = returned[slot];
      expect(
          value != null && data.values().matches(indexes[slot], expectedVersions[slot], value),
          "the value of a key");
    }
  }
}
