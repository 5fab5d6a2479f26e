package io.packtree.benchmarks.store;

import io.packtree.benchmarks.measure.Stopwatch;
import io.packtree.benchmarks.measure.Work;
import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.CommitCallback;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.apache.kafka.streams.processor.internals.StateRestoreCallbackAdapter;
import org.apache.kafka.test.InternalMockProcessorContext;
import org.jspecify.annotations.Nullable;

/** One store, treated as a stream task treats it, with a commit every 100 ms. */
public final class Task<S extends StateStore> implements AutoCloseable {
  /** What Streams' restore consumer returns from one poll. */
  private static final int RESTORE_BATCH = 1000;

  private static final long COMMIT_INTERVAL_NS = 100_000_000;
  private static final long DROP_INTERVAL_NS = 50_000_000;
  private static final long SIZE_INTERVAL_NS = 1_000_000_000;
  private static final TopicPartition CHANGELOG = new TopicPartition("changelog", 0);

  private final Supplier<S> factory;
  private final StreamsConfig config;
  private final StoreDirectory directory = new StoreDirectory();
  private S store;
  private Context context;
  private long offset;
  private long lastCommitNs;
  private boolean uncached;
  private long lastDropNs;
  private long lastSizeNs;
  private long peakBytes;

  public Task(Supplier<S> factory, Map<String, ?> properties) {
    Map<String, Object> all = new HashMap<>(properties);
    all.put(StreamsConfig.APPLICATION_ID_CONFIG, "benchmark");
    all.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0");
    this.factory = factory;
    this.config = new StreamsConfig(all);
    open();
  }

  private void open() {
    store = factory.get();
    context = new Context(directory.root(), config);
    store.init(context, store);
    lastCommitNs = System.nanoTime();
    lastSizeNs = lastCommitNs;
    peakBytes = 0;
  }

  public S store() {
    return store;
  }

  /** From now on, the store's files leave the operating system's cache every 50 ms. */
  public void keepOutOfSystemCache() {
    uncached = true;
    dropFromSystemCache();
  }

  private void dropFromSystemCache() {
    directory.dropFromSystemCache();
    lastDropNs = System.nanoTime();
  }

  public Work work(Steps steps) {
    return (watch, limit) -> {
      int count = (int) Math.min(Steps.BATCH, limit);
      for (int slot = 0; slot < count; slot++) {
        steps.prepare(slot);
      }
      beginBatch(watch);
      for (int slot = 0; slot < count; slot++) {
        steps.run(slot, watch);
      }
      endBatch(watch);
      for (int slot = 0; slot < count; slot++) {
        steps.check(slot);
      }
      return count;
    };
  }

  /** A step restores one record of a changelog, which has this many. */
  public Work restore(int size, IntFunction<KeyValue<byte[], byte[]>> changelog) {
    return new Work() {
      private int next;

      @Override
      public int runBatch(Stopwatch watch, long limit) {
        int count = (int) Math.min(Math.min(RESTORE_BATCH, size - next), limit);
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>(count);
        for (; records.size() < count; next++) {
          KeyValue<byte[], byte[]> entry = changelog.apply(next);
          records.add(new ConsumerRecord<>(CHANGELOG.topic(), 0, next, entry.key, entry.value));
        }
        beginBatch(watch);
        Objects.requireNonNull(context.restoreCallback).restoreBatch(records);
        watch.lap();
        endBatch(watch);
        return count;
      }
    };
  }

  /** A step is one run of {@code call}, which checks its own result. */
  public Work repeat(Runnable call) {
    return (watch, limit) -> {
      beginBatch(watch);
      call.run();
      endBatch(watch);
      return 1;
    };
  }

  private void beginBatch(Stopwatch watch) {
    if (uncached && System.nanoTime() - lastDropNs >= DROP_INTERVAL_NS) {
      dropFromSystemCache();
    }
    if (System.nanoTime() - lastSizeNs >= SIZE_INTERVAL_NS) {
      sampleSize();
    }
    context.setRecordContext(
        new ProcessorRecordContext(0, ++offset, 0, "input", new RecordHeaders()));
    watch.start();
  }

  private void endBatch(Stopwatch watch) {
    if (System.nanoTime() - lastCommitNs >= COMMIT_INTERVAL_NS) {
      commit();
      watch.lap();
    }
    watch.stop();
  }

  public void commit() {
    store.commit(Map.of(CHANGELOG, offset));
    lastCommitNs = System.nanoTime();
  }

  /** Commits and closes, which puts the data on disk, and opens the store again. */
  public void persist() {
    commit();
    store.close();
    open();
  }

  /** The same on the clock, but for the opening. An in-memory store is left as it is. */
  public void persistTimed(Stopwatch watch) {
    if (store.persistent()) {
      watch.start();
      commit();
      store.close();
      watch.stop();
      open();
    }
  }

  public void setStreamTime(long timeMs) {
    context.streamTimeMs = timeMs;
  }

  public long bytesOnDisk() {
    return directory.bytes();
  }

  /** The largest size since the store was last opened, sampled once a second while it works. */
  public long peakBytesOnDisk() {
    sampleSize();
    return peakBytes;
  }

  /** The same since the last call. */
  public long takePeakBytesOnDisk() {
    long peak = peakBytesOnDisk();
    peakBytes = 0;
    return peak;
  }

  private void sampleSize() {
    peakBytes = Math.max(peakBytes, directory.bytes());
    lastSizeNs = System.nanoTime();
  }

  @Override
  public void close() {
    store.close();
    directory.delete();
  }

  private static final class Context extends InternalMockProcessorContext<Object, Object> {
    private @Nullable RecordBatchingStateRestoreCallback restoreCallback;
    private long streamTimeMs = -1;

    Context(File directory, StreamsConfig config) {
      super(directory, config);
      addChangelogForStore(Peer.STORE, CHANGELOG.topic());
    }

    @Override
    public long currentStreamTimeMs() {
      return streamTimeMs;
    }

    @Override
    public void register(StateStore store, StateRestoreCallback callback, CommitCallback onCommit) {
      restoreCallback = StateRestoreCallbackAdapter.adapt(callback);
    }
  }
}
