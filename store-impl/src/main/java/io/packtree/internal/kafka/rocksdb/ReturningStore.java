package io.packtree.internal.kafka.rocksdb;

import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.inspect.ReadOnlyDatabase;
import io.packtree.internal.kafka.directory.Changelog;
import io.packtree.internal.kafka.directory.FileTrees;
import io.packtree.internal.kafka.directory.OffsetFile;
import io.packtree.internal.kafka.directory.OffsetFiles;
import io.packtree.internal.kafka.spec.StoreMetadata;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;

/**
 * What becomes of one of PackTree's stores on RocksDB, as far as its files tell.
 *
 * @param directory relative to its task's
 * @param changelogs what Streams is to restore it from, where that is known
 */
public record ReturningStore(Path directory, Fate fate, Set<TopicPartition> changelogs) {
  public enum Fate {
    RESTORED,
    /** From an input topic. */
    RESTORED_FROM_SOURCE,
    /** It has entries from before its changelog. */
    PARTLY_RESTORED,
    EMPTY,
    /** RocksDB has a database in its place. */
    SUPERSEDED,
    /** The same, but no changelog has carried PackTree's entries into that database. */
    SUPERSEDED_WITHOUT_RESTORE
  }

  static ReturningStore of(Path task, Path store, boolean isSuperseded) throws IOException {
    Path directory = task.relativize(store);
    boolean isIncomplete = Files.exists(store.resolve(Changelog.ABSENT_MARK));
    if (isSuperseded) {
      Fate fate = isIncomplete ? Fate.SUPERSEDED_WITHOUT_RESTORE : Fate.SUPERSEDED;
      return new ReturningStore(directory, fate, Set.of());
    }
    Set<TopicPartition> known = committedChangelogs(store);
    String taskName = FileTrees.nameOf(task);
    if (taskName.equals("global") || Files.exists(store.resolve(Changelog.SOURCE_MARK))) {
      return new ReturningStore(directory, Fate.RESTORED_FROM_SOURCE, known);
    }
    TopicPartition usual =
        new TopicPartition(
            topicOf(task, FileTrees.nameOf(store)),
            Integer.parseInt(taskName.substring(taskName.indexOf('_') + 1)));
    if (isIncomplete
        && known.isEmpty()
        && !new OffsetFile(task.resolve(OffsetFiles.OF_THE_TASK)).read().containsKey(usual)) {
      return new ReturningStore(directory, Fate.EMPTY, Set.of());
    }
    return new ReturningStore(
        directory,
        isIncomplete ? Fate.PARTLY_RESTORED : Fate.RESTORED,
        known.isEmpty() ? Set.of(usual) : known);
  }

  /** The name that Streams gives to a changelog of its own making. */
  static String topicOf(Path task, String store) {
    return FileTrees.nameOf(task.resolveSibling("")) + "-" + store + "-changelog";
  }

  /** None before Kafka 4.3. A store that cannot be read must not bar the way back. */
  private static Set<TopicPartition> committedChangelogs(Path store) {
    try (ReadOnlyDatabase database = ReadOnlyDatabase.open(new ReadOnlyDisk(store))) {
      return database.metadata(bytes -> StoreMetadata.decode(bytes, "")).offsets().keySet();
    } catch (IOException | StorageException e) {
      return Set.of();
    }
  }
}
