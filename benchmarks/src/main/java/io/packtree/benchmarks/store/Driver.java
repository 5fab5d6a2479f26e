package io.packtree.benchmarks.store;

import io.packtree.benchmarks.data.Dataset;
import io.packtree.benchmarks.data.ValueShape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** Runs operations on a key-value store and checks all that it returns. Results are ns an entry. */
final class Driver implements AutoCloseable {
  private final Task<KeyValueStore<Bytes, byte[]>> task;
  private final Dataset data;

  /** How often each entry was overwritten. It may wrap. */
  private final byte[] versions;

  private final Bytes[] keys = new Bytes[Task.BATCH];
  private final byte[][] values = new byte[Task.BATCH][];
  private final byte[][] expected = new byte[Task.BATCH][];
  private final byte[][] returned = new byte[Task.BATCH][];

  Driver(Peer peer, Dataset data, Map<String, ?> properties) {
    boolean timestamped = data.values() == ValueShape.TIMESTAMPED_COUNT;
    this.versions = new byte[data.size()];
    this.task = new Task<>(() -> peer.keyValueStore(timestamped), properties);
    this.data = data;
  }

  static void check(boolean right, String what) {
    if (!right) {
      throw new IllegalStateException("Wrong result: " + what);
    }
  }

  Task<KeyValueStore<Bytes, byte[]>> task() {
    return task;
  }

  /** Puts every entry, and is timed until they are on disk. */
  double load(IntUnaryOperator order) {
    KeyValueStore<Bytes, byte[]> store = task.store();
    for (int from = 0; from < data.size(); from += Task.BATCH) {
      int count = Math.min(Task.BATCH, data.size() - from);
      for (int i = 0; i < count; i++) {
        int index = order.applyAsInt(from + i);
        keys[i] = Bytes.wrap(data.key(index));
        values[i] = data.value(index, 0);
      }
      task.time(
          () -> {
            for (int i = 0; i < count; i++) {
              store.put(keys[i], values[i]);
            }
          });
    }
    task.persist();
    return task.takeNsPer(data.size());
  }

  /** Restores every entry, and is timed until they are on disk. */
  double restore(IntUnaryOperator order) {
    for (int from = 0; from < data.size(); from += Task.BATCH) {
      List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>(Task.BATCH);
      for (int at = from; at < Math.min(from + Task.BATCH, data.size()); at++) {
        int index = order.applyAsInt(at);
        records.add(
            new ConsumerRecord<>("changelog", 0, at, data.key(index), data.value(index, 0)));
      }
      task.restore(records);
    }
    task.persist();
    return task.takeNsPer(data.size());
  }

  /** An exact count makes PackTree finish the folding that it would do while idle or being read. */
  double count() {
    task.time(() -> check(task.store().approximateNumEntries() == data.size(), "count"));
    task.persist();
    return task.takeNsPer(data.size());
  }

  /** Compares the whole store with the dataset, off the clock. */
  void verify() {
    try (KeyValueIterator<Bytes, byte[]> entries = task.store().all()) {
      for (int index = 0; index < data.size(); index++) {
        KeyValue<Bytes, byte[]> entry = entries.next();
        check(
            Arrays.equals(entry.key.get(), data.key(index))
                && Arrays.equals(entry.value, current(index)),
            "scan");
      }
      check(!entries.hasNext(), "scan");
    }
  }

  private byte[] current(int index) {
    return data.value(index, versions[index] & 0xFF);
  }

  double get(IntSupplier indexes, long durationNs) {
    KeyValueStore<Bytes, byte[]> store = task.store();
    return repeat(
        indexes,
        false,
        durationNs,
        Long.MAX_VALUE,
        () -> {
          for (int i = 0; i < Task.BATCH; i++) {
            returned[i] = store.get(keys[i]);
          }
        });
  }

  double getAndPut(IntSupplier indexes, long durationNs) {
    KeyValueStore<Bytes, byte[]> store = task.store();
    return repeat(
        indexes,
        true,
        durationNs,
        Long.MAX_VALUE,
        () -> {
          for (int i = 0; i < Task.BATCH; i++) {
            returned[i] = store.get(keys[i]);
            store.put(keys[i], values[i]);
          }
        });
  }

  /** Like {@link #getAndPut}, with a clock around each put. */
  void timeEachPut(IntSupplier indexes, long durationNs, LongConsumer putNs) {
    KeyValueStore<Bytes, byte[]> store = task.store();
    repeat(
        indexes,
        true,
        durationNs,
        Long.MAX_VALUE,
        () -> {
          for (int i = 0; i < Task.BATCH; i++) {
            returned[i] = store.get(keys[i]);
            long startNs = System.nanoTime();
            store.put(keys[i], values[i]);
            putNs.accept(System.nanoTime() - startNs);
          }
        });
  }

  /** The indexes must be distinct. The store no longer matches the dataset afterwards. */
  double delete(IntSupplier indexes, int count) {
    KeyValueStore<Bytes, byte[]> store = task.store();
    double result =
        repeat(
            indexes,
            false,
            Long.MAX_VALUE,
            count,
            () -> {
              for (int i = 0; i < Task.BATCH; i++) {
                returned[i] = store.delete(keys[i]);
              }
            });
    check(Arrays.stream(keys).allMatch(key -> store.get(key) == null), "delete");
    return result;
  }

  private double repeat(
      IntSupplier indexes, boolean overwriting, long durationNs, long limit, Runnable batch) {
    long done = 0;
    for (; task.elapsedNs() < durationNs && done < limit; done += Task.BATCH) {
      for (int i = 0; i < Task.BATCH; i++) {
        int index = indexes.getAsInt();
        keys[i] = Bytes.wrap(data.key(index));
        expected[i] = current(index);
        if (overwriting) {
          versions[index]++;
          values[i] = current(index);
        }
      }
      task.time(batch);
      check(Arrays.deepEquals(returned, expected), "get");
    }
    return task.takeNsPer(done);
  }

  /** Scans the whole store, again and again. */
  double scan(long durationNs) {
    long checksum = 0;
    for (int index = 0; index < data.size(); index++) {
      checksum += digest(data.key(index), current(index));
    }
    long wanted = checksum;
    long done = 0;
    for (; task.elapsedNs() < durationNs; done += data.size()) {
      task.time(() -> check(scanOnce() == wanted, "scan"));
    }
    return task.takeNsPer(done);
  }

  private long scanOnce() {
    long checksum = 0;
    try (KeyValueIterator<Bytes, byte[]> entries = task.store().all()) {
      while (entries.hasNext()) {
        KeyValue<Bytes, byte[]> entry = entries.next();
        checksum += digest(entry.key.get(), entry.value);
      }
    }
    return checksum;
  }

  private static int digest(byte[] key, byte[] value) {
    return key[key.length - 1] + (value.length == 0 ? 0 : value[0] ^ value[value.length - 1]);
  }

  @Override
  public void close() {
    task.close();
  }
}
