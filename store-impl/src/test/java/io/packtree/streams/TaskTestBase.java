package io.packtree.streams;

import io.packtree.internal.kafka.open.OpenStore;
import io.packtree.internal.kafka.store.AbstractStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.internals.RestartableTask;
import org.apache.kafka.streams.state.internals.WrappedStateStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** One of Streams' own tasks, with the input and the store that {@link Notebook} names. */
abstract class TaskTestBase {
  static final Serde<Long> LONGS = Serdes.Long();
  static final String MAX_AGE = "packtree.checkpoint.max.age.ms";
  static final String CHANGELOG = "app-" + Notebook.STORE + "-changelog";

  @TempDir Path directory;
  final Map<String, Object> properties = new HashMap<>();
  RestartableTask task;

  void start(Supplier<Topology> topology) {
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, "app");
    properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0");
    properties.put(StreamsConfig.STATE_DIR_CONFIG, directory.resolve("state").toString());
    properties.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 0);
    task = new RestartableTask(topology, new StreamsConfig(properties, false) {});
    task.start();
  }

  @AfterEach
  void close() {
    task.abandon();
  }

  void send(long timeMs, long key, long value) {
    task.send(
        new ProducerRecord<>(
            Notebook.INPUT,
            0,
            timeMs,
            LONGS.serializer().serialize("", key),
            LONGS.serializer().serialize("", value)));
  }

  Path taskDirectory() {
    return directory.resolve("state/app/0_0");
  }

  Path storeDirectory() {
    return TaskFiles.dataFile(taskDirectory(), Notebook.STORE).getParent();
  }

  private StateStore innermost() {
    StateStore store = task.store(Notebook.STORE);
    while (store instanceof WrappedStateStore<?, ?, ?> wrapper) {
      store = wrapper.wrapped();
    }
    return store;
  }

  OpenStore opened() {
    return ((AbstractStore) innermost()).opened();
  }

  /** Inside a user's wrapper, the commit was durable already. */
  void awaitCheckpoint() {
    if (innermost() instanceof AbstractStore store) {
      store.opened().database().checkpoint();
    }
  }

  /** The task's files as a kill would leave them now. */
  Path image() throws IOException {
    return TaskFiles.copy(taskDirectory(), directory.resolve("image"));
  }

  /** The task must be closed. */
  void putBack(Path image) throws IOException {
    Utils.delete(taskDirectory().toFile());
    TaskFiles.copy(image, taskDirectory());
    Utils.delete(image.toFile());
  }
}
