package io.packtree.streams;

import static io.packtree.streams.Notebook.DELETE;
import static io.packtree.streams.Notebook.STORE;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.differential.OldWrappers;
import io.packtree.internal.engine.checkpoint.Forgery;
import io.packtree.internal.engine.file.LocalDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.function.Supplier;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An instance returns to a changelog that has been trimmed, deleted or compacted meanwhile. */
class ChangelogTest extends TaskTestBase {
  private static final int KEYS = 100;
  private static final Duration DAY = Duration.ofDays(1);

  private static Supplier<Topology> notebook(KeyValueBytesStoreSupplier store) {
    return () ->
        Notebook.topology(Stores.keyValueStoreBuilder(store, LONGS, LONGS), new ArrayList<>());
  }

  private static Topology windows() {
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(Notebook.INPUT, Consumed.with(LONGS, LONGS))
        .groupByKey()
        .windowedBy(TimeWindows.ofSizeWithNoGrace(DAY))
        .count(Materialized.as(PackTreeStores.timestampedWindowStore(STORE, DAY, DAY, false)));
    return builder.build();
  }

  /** Fills the store, and lets another instance handle one more record, for key 0. */
  private void leaveBehind(boolean isKilled, long lastValue) throws IOException {
    for (int key = 0; key < KEYS; key++) {
      send(1000, key, 1);
    }
    task.commit();
    awaitCheckpoint();
    Path image = isKilled ? image() : null;
    task.stop();
    image = isKilled ? image : image();
    task.start();
    send(1000, 0, lastValue);
    task.stop();
    putBack(image);
    age();
  }

  private void age() throws IOException {
    try (Forgery forgery = new Forgery(new LocalDisk(storeDirectory()))) {
      forgery.ageBy(3 * DAY.toMillis());
    }
  }

  private int entries() {
    StateStore store = task.store(STORE);
    int entries = 0;
    try (KeyValueIterator<?, ?> all =
        store instanceof WindowStore<?, ?> windows
            ? windows.all()
            : ((KeyValueStore<?, ?>) store).all()) {
      for (; all.hasNext(); all.next()) {
        entries++;
      }
    }
    return entries;
  }

  @ParameterizedTest(name = "{0}, killed: {1}, deleted: {2}")
  @CsvSource({
    "windows,false,false",
    "windows,true,false",
    "windows,true,true",
    "table,false,false",
    "table,false,true",
    "wrapped,false,false"
  })
  void entriesOutliveTheirChangelog(String kind, boolean isKilled, boolean isDeleted)
      throws IOException {
    var table = PackTreeStores.keyValueStore(STORE);
    start(
        kind.equals("windows")
            ? ChangelogTest::windows
            : notebook(kind.equals("table") ? table : OldWrappers.around(table)));
    leaveBehind(isKilled, 2);
    if (isDeleted) {
      task.deleteTopic(CHANGELOG);
    } else {
      task.trim(CHANGELOG);
    }

    task.start();
    assertThat(entries()).isEqualTo(KEYS);

    task.stop();
    task.start();
    assertThat(entries()).isEqualTo(KEYS);
  }

  private void killAndAge() throws IOException {
    task.commit();
    awaitCheckpoint();
    Path image = image();
    task.stop();
    putBack(image);
    age();
  }

  @Test
  void aTableThatHasOutlivedItsChangelogResumesAtAnyAge() throws IOException {
    start(notebook(PackTreeStores.keyValueStore(STORE)));
    leaveBehind(false, 2);
    task.deleteTopic(CHANGELOG);
    task.start();
    send(1000, 0, 3);
    killAndAge();

    task.start();

    assertThat(entries()).isEqualTo(KEYS);
  }

  @ParameterizedTest(name = "deleted: {0}")
  @ValueSource(booleans = {false, true})
  void aSpareGivesWayOnlyToAStoreWithAllItsKeys(boolean isDeleted) throws IOException {
    start(notebook(PackTreeStores.keyValueStore(STORE)));
    leaveBehind(true, 2);
    task.start();
    killAndAge();
    if (isDeleted) {
      task.deleteTopic(CHANGELOG);
    }
    task.start();
    byte[] spare = Files.readAllBytes(storeDirectory().resolve("data.packtree.spare2"));
    send(1000, KEYS, 1);
    killAndAge();

    task.start();

    Path kept = storeDirectory().resolve("data.packtree.old1");
    assertThat(Files.exists(kept) ? Files.readAllBytes(kept) : null)
        .isEqualTo(isDeleted ? spare : null);
    assertThat(storeDirectory()).isDirectoryNotContaining(Files::isDirectory);
  }

  @Test
  void aWipeSparesRocksDbsTableIfEveryChangelogExpires() throws IOException {
    properties.put("processing.guarantee", "exactly_once_v2");
    properties.put("topic.cleanup.policy", "compact,delete");
    var table = notebook(PackTreeStores.keyValueStore(STORE));
    var neighbour = Stores.persistentKeyValueStore("neighbour");
    start(
        () ->
            table
                .get()
                .addProcessor("idle", Idle::new, sourceOf(table.get()))
                .addStateStore(Stores.keyValueStoreBuilder(neighbour, LONGS, LONGS), "idle"));
    leaveBehind(false, 2);
    task.trim(CHANGELOG);

    task.start();

    assertThat(taskDirectory().resolveSibling("0_0.rescued1/rocksdb/neighbour/CURRENT")).exists();
  }

  private static final class Idle implements Processor<Object, Object, Void, Void> {
    @Override
    public void process(Record<Object, Object> record) {}
  }

  private static String sourceOf(Topology topology) {
    return topology.describe().subtopologies().iterator().next().nodes().iterator().next().name();
  }

  @ParameterizedTest
  @ValueSource(strings = {"at_least_once", "exactly_once_v2"})
  void aWrapperThatPassesNoCommitOnLosesNothing(String guarantee) throws IOException {
    properties.put("processing.guarantee", guarantee);
    start(notebook(OldWrappers.withoutCommits(PackTreeStores.keyValueStore(STORE))));
    int keys = 0;
    for (boolean isKilled : new boolean[] {true, false, false, true, true, false}) {
      send(1000, keys++, 1);
      task.commit();
      Path image = isKilled ? image() : null;
      task.stop();
      if (image != null) {
        putBack(image);
      }

      task.start();

      assertThat(entries()).isEqualTo(keys);
    }
  }

  @ParameterizedTest(name = "wrapped: {0}, {1}")
  @CsvSource({
    "false,at_least_once",
    "true,at_least_once",
    "false,exactly_once_v2",
    "true,exactly_once_v2"
  })
  void aDroppedDeletionBringsNoKeyBack(boolean isWrapped, String guarantee) throws IOException {
    properties.put("processing.guarantee", guarantee);
    var table = PackTreeStores.keyValueStore(STORE);
    start(notebook(isWrapped ? OldWrappers.around(table) : table));
    // So that Streams has an offset in its own file for a wrapped store.
    send(1000, KEYS, 1);
    task.stop();
    task.start();
    leaveBehind(true, DELETE);
    task.dropDeletions(CHANGELOG);

    task.start();

    assertThat(entries()).isEqualTo(KEYS);
    assertThat(task.<KeyValueStore<Long, Long>>store(STORE).get(0L)).isNull();
    assertThat(storeDirectory().resolve("data.packtree.spare1")).exists();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWipeForATrimmedChangelogLeavesACopyOnce(boolean hasWindows) throws IOException {
    properties.put("processing.guarantee", "exactly_once_v2");
    start(hasWindows ? ChangelogTest::windows : notebook(PackTreeStores.keyValueStore(STORE)));
    leaveBehind(false, 2);
    task.trim(CHANGELOG);

    task.start();
    send(1000, 0, 1);
    task.revive(false);

    Path rescued = taskDirectory().resolveSibling("0_0.rescued1");
    assertThat(entries()).isEqualTo(1);
    assertThat(Files.size(TaskFiles.dataFile(rescued, STORE))).isPositive();
    assertThat(taskDirectory().resolveSibling("0_0.rescued2")).doesNotExist();
  }

  @Test
  void aWindowStoreThatChangesItsKindKeepsItsFile() throws IOException {
    var table = notebook(PackTreeStores.keyValueStore(STORE));
    start(ChangelogTest::windows);
    send(1000, 0, 1);
    task.stop();

    start(table);

    assertThat(storeDirectory().resolve("data.packtree.old1")).exists();
  }
}
