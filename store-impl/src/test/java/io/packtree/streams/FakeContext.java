package io.packtree.streams;

import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsMetrics;
import org.apache.kafka.streams.processor.BatchingStateRestoreCallback;
import org.apache.kafka.streams.processor.CommitCallback;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/** Stands in for the runtime around one store of task 0_0, using public API only. */
public class FakeContext implements StateStoreContext {
  public static final String INPUT = "input";

  private record Input(String topic, int partition, long offset) implements RecordMetadata {}

  private final Path directory;
  private final Map<String, Object> properties;
  private Optional<RecordMetadata> input = Optional.empty();
  private BatchingStateRestoreCallback restoreCallback;

  public FakeContext(Path directory, Map<String, ?> properties) {
    this.directory = directory;
    this.properties = new HashMap<>(properties);
  }

  public <S extends StateStore> S open(S store) {
    store.init(this, store);
    return store;
  }

  /** Makes later writes come from this offset of {@link #INPUT}. */
  public void processing(long offset) {
    input = Optional.of(new Input(INPUT, 0, offset));
  }

  public void restore(List<KeyValue<byte[], byte[]>> batch) {
    restoreCallback.restoreAll(batch);
  }

  @Override
  public String applicationId() {
    return "test";
  }

  @Override
  public TaskId taskId() {
    return new TaskId(0, 0);
  }

  @Override
  public Optional<RecordMetadata> recordMetadata() {
    return input;
  }

  @Override
  public Serde<?> keySerde() {
    return null;
  }

  @Override
  public Serde<?> valueSerde() {
    return null;
  }

  @Override
  public File stateDir() {
    return directory.toFile();
  }

  @Override
  public StreamsMetrics metrics() {
    return null;
  }

  @Override
  public void register(StateStore store, StateRestoreCallback callback) {
    restoreCallback = (BatchingStateRestoreCallback) callback;
  }

  @Override
  public void register(StateStore store, StateRestoreCallback callback, CommitCallback onCommit) {
    register(store, callback);
  }

  @Override
  public Map<String, Object> appConfigs() {
    return new HashMap<>(properties);
  }

  @Override
  public Map<String, Object> appConfigsWithPrefix(String prefix) {
    throw new UnsupportedOperationException();
  }
}
