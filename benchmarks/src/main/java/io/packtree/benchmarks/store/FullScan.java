package io.packtree.benchmarks.store;

import static io.packtree.benchmarks.store.Steps.expect;

import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.measure.Work;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Iterates a whole store, again and again. A step is one entry. */
public final class FullScan implements Work, AutoCloseable {
  interface Truth {
    boolean holds(KeyValue<Bytes, byte[]> entry, int index);
  }

  private final Task<KeyValueStore<Bytes, byte[]>> task;
  private final int size;
  private final Truth truth;
  private @Nullable KeyValueIterator<Bytes, byte[]> iterator;
  private int index;

  FullScan(Task<KeyValueStore<Bytes, byte[]>> task, int size, Truth truth) {
    this.task = task;
    this.size = size;
    this.truth = truth;
  }

  @Override
  public int runBatch(Stopwatch watch, long limit) {
    int count = (int) Math.min(Math.min(Steps.BATCH, size - index), limit);
    List<KeyValue<Bytes, byte[]>> batch = new ArrayList<>(count);
    watch.start();
    if (iterator == null) {
      iterator = task.store().all();
    }
    KeyValueIterator<Bytes, byte[]> entries = iterator;
    while (batch.size() < count && entries.hasNext()) {
      batch.add(entries.next());
    }
    watch.stop();
    expect(batch.size() == count, "a scan ends early");
    for (KeyValue<Bytes, byte[]> entry : batch) {
      expect(truth.holds(entry, index++), "an entry of a scan");
    }
    if (index == size) {
      expect(!entries.hasNext(), "a scan goes on past the last key");
      close();
    }
    return count;
  }

  @Override
  public void close() {
    if (iterator != null) {
      iterator.close();
    }
    iterator = null;
    index = 0;
  }
}
