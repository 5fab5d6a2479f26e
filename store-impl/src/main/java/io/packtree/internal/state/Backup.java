package io.packtree.internal.state;

import io.packtree.internal.checkpoint.Commit;
import io.packtree.internal.file.DamagedFileException;
import io.packtree.internal.file.Disk;
import io.packtree.internal.file.Header;
import io.packtree.internal.file.LocalDisk;
import io.packtree.internal.file.ReadOnlyDisk;
import io.packtree.internal.file.StorageException;
import io.packtree.internal.inspect.CheckpointCopy;
import io.packtree.internal.inspect.ReadOnlyDatabase;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.apache.kafka.common.TopicPartition;

/** Copies stores, running or not, to a directory that an application can start from. */
public final class Backup {
  private static final List<String> MARKS =
      List.of(Changelog.SEEN_MARK, Changelog.ABSENT_MARK, Changelog.SOURCE_MARK);

  private final Path source;
  private final Path target;

  /** Each task's offset file, as it was before any of its stores was read. */
  private final Map<Path, Map<TopicPartition, Long>> offsetsByTask = new HashMap<>();

  /** The target is empty, and gets the layout of the source. */
  public Backup(Path source, Path target) {
    this.source = source.toAbsolutePath().normalize();
    this.target = target;
  }

  /** Copies, syncs and verifies a store in or at the source. Returns the commit that it got. */
  public Commit add(Path directory, LongConsumer progress) throws IOException {
    Path store = directory.toAbsolutePath().normalize();
    if (Files.exists(store.resolve(StoreDirectory.TAKEOVER_MARK))) {
      throw new StorageException(
          store + " has not finished taking over RocksDB's state. Let its application do that.");
    }
    Path copy = twinOf(store);
    Disk disk = new LocalDisk(copy);
    ReadOnlyDisk original = new ReadOnlyDisk(directory);
    try (Closeable unused = disk.lock();
        CheckpointCopy file = new CheckpointCopy(copy)) {
      copyOffsets(store);
      Header header = file.fillFrom(original, progress);
      // A store that was closed cleanly is trusted at any age. A backup must not be: by the time
      // it is used, the changelog may have dropped deletions that came after it.
      file.setHeader(new Header(header.version(), header.sequence(), false, header.manifest()));
      file.sync();
      for (String mark : MARKS) {
        if (original.exists(mark)) {
          disk.open(mark).close();
        }
      }
      disk.syncNames();
    }
    return verify(original, copy);
  }

  private Path twinOf(Path path) {
    return target.resolve(source.relativize(path));
  }

  /**
   * Before Kafka 4.3 a store's offset is in its task's file, which Streams writes after the store
   * is durable. Read first, it cannot be ahead of the copy. Only PackTree's lines are kept, and
   * hidden: a store of another kind is not in the backup, and must not be taken for restored.
   */
  private void copyOffsets(Path store) throws IOException {
    Path task = StoreDirectory.taskOf(store);
    if (task == null || !task.startsWith(source)) {
      return;
    }
    Map<TopicPartition, Long> lines = offsetsByTask.get(task);
    if (lines == null) {
      lines = new OffsetFile(task.resolve(OffsetFiles.OF_THE_TASK)).read();
      offsetsByTask.put(task, lines);
    }
    String changelog =
        FileTrees.nameOf(task.resolveSibling("")) + "-" + FileTrees.nameOf(store) + "-changelog";
    OffsetFile file = new OffsetFile(twinOf(task).resolve(OffsetFiles.OF_THE_TASK));
    Map<TopicPartition, Long> kept = new HashMap<>(file.read());
    lines.forEach(
        (log, offset) -> {
          if (log.topic().endsWith(OffsetFiles.HIDDEN)) {
            kept.put(log, offset);
          } else if (log.topic().equals(changelog) && offset >= 0) {
            kept.put(OffsetFiles.hiddenTwinOf(log), offset);
          }
        });
    file.write(kept);
  }

  private static Commit verify(ReadOnlyDisk original, Path copy) throws IOException {
    try (ReadOnlyDatabase database = ReadOnlyDatabase.open(original.copiedTo(copy))) {
      database.metadata(bytes -> StoreMetadata.decode(bytes, ""));
      database.check(share -> {});
      return database.commit();
    } catch (DamagedFileException e) {
      if (e.unreadable() == null) {
        throw e;
      }
      // Each checksum was right when the original was read.
      throw new StorageException(
          "The copy in " + copy + " does not read back as it was written. Check that disk.", e);
    }
  }
}
