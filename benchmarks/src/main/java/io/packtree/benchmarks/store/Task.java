package io.packtree.benchmarks.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.CommitCallback;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.apache.kafka.streams.processor.internals.StateRestoreCallbackAdapter;
import org.apache.kafka.test.InternalMockProcessorContext;
import org.jspecify.annotations.Nullable;

/**
 * One store in a temporary directory, treated as a stream task treats it, with a commit every 100
 * ms. Its clock runs only while the store works, not while input is made or results are checked.
 */
final class Task<S extends StateStore> implements AutoCloseable {
  static final int BATCH = 1000;

  private static final long COMMIT_INTERVAL_NS = 100_000_000;
  private static final TopicPartition CHANGELOG = new TopicPartition("changelog", 0);

  private final Supplier<S> factory;
  private final StreamsConfig config;
  private final Path directory;
  private S store;
  private Context context;
  private long offset;
  private long lastCommitNs = System.nanoTime();
  private long elapsedNs;

  Task(Supplier<S> factory, Map<String, ?> properties) {
    Map<String, Object> all = new HashMap<>(properties);
    all.put(StreamsConfig.APPLICATION_ID_CONFIG, "benchmark");
    all.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0");
    this.factory = factory;
    this.config = new StreamsConfig(all);
    try {
      this.directory = Files.createTempDirectory("packtree-benchmark");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    this.store = factory.get();
    this.context = new Context(directory, config);
    store.init(context, store);
  }

  S store() {
    return store;
  }

  /** Times a batch of work, and the commit if one is due. */
  void time(Runnable batch) {
    context.setRecordContext(
        new ProcessorRecordContext(0, ++offset, 0, "input", new RecordHeaders()));
    long startNs = System.nanoTime();
    batch.run();
    if (System.nanoTime() - lastCommitNs >= COMMIT_INTERVAL_NS) {
      commit();
    }
    elapsedNs += System.nanoTime() - startNs;
  }

  void restore(List<ConsumerRecord<byte[], byte[]>> records) {
    RecordBatchingStateRestoreCallback callback = Objects.requireNonNull(context.restoreCallback);
    time(() -> callback.restoreBatch(records));
  }

  private void commit() {
    store.commit(Map.of(CHANGELOG, offset));
    lastCommitNs = System.nanoTime();
  }

  /** Times a commit and a close, which puts the data on disk, and opens the store again. */
  void persist() {
    if (store.persistent()) {
      long startNs = System.nanoTime();
      commit();
      store.close();
      elapsedNs += System.nanoTime() - startNs;
      store = factory.get();
      context = new Context(directory, config);
      store.init(context, store);
    }
  }

  long elapsedNs() {
    return elapsedNs;
  }

  /** The time for each operation since the last call. */
  double takeNsPer(long operations) {
    double result = elapsedNs / (double) operations;
    elapsedNs = 0;
    return result;
  }

  /** Leaves out RocksDB's text logs. */
  long bytesOnDisk() {
    try (Stream<Path> files = Files.walk(directory)) {
      return files
          .filter(
              file ->
                  Files.isRegularFile(file) && !file.toFile().getName().matches("LOG.*|OPTIONS.*"))
          .mapToLong(file -> file.toFile().length())
          .sum();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    store.close();
    try {
      Utils.delete(directory.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static final class Context extends InternalMockProcessorContext<Object, Object> {
    private @Nullable RecordBatchingStateRestoreCallback restoreCallback;

    Context(Path directory, StreamsConfig config) {
      super(directory.toFile(), config);
      addChangelogForStore(Peer.STORE, CHANGELOG.topic());
    }

    @Override
    public void register(StateStore store, StateRestoreCallback callback, CommitCallback onCommit) {
      restoreCallback = StateRestoreCallbackAdapter.adapt(callback);
    }
  }
}
