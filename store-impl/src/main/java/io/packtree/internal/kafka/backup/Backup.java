package io.packtree.internal.kafka.backup;

import io.packtree.internal.engine.checkpoint.Commit;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.Header;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.inspect.CheckpointCopy;
import io.packtree.internal.engine.inspect.ReadOnlyDatabase;
import io.packtree.internal.kafka.directory.FileTrees;
import io.packtree.internal.kafka.directory.Freshness;
import io.packtree.internal.kafka.directory.Freshness.Lag;
import io.packtree.internal.kafka.directory.StoreDirectory;
import io.packtree.internal.kafka.spec.StoreMetadata;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Copies stores, running or not, to a directory that an application can start from. */
public final class Backup {
  private final Path source;
  private final Path target;

  private final Map<Path, BackupOffsets> offsetsByTask = new HashMap<>();

  /** The target is empty, and gets the layout of the source. */
  public Backup(Path source, Path target) {
    this.source = source.toAbsolutePath().normalize();
    this.target = target;
  }

  /** Copies, syncs and verifies a store in or at the source. Returns the copy's directory. */
  public Path add(Path directory, LongConsumer progress) throws IOException {
    Path store = directory.toAbsolutePath().normalize();

    Path copy = twinOf(store);
    Disk disk = new LocalDisk(copy);
    ReadOnlyDisk original = new ReadOnlyDisk(directory);
    try (Closeable unused = disk.lock();
        CheckpointCopy file = new CheckpointCopy(copy)) {
      BackupOffsets offsets = offsetsFor(store);
      Header header = file.fillFrom(original, progress);
      if (offsets != null) {
        offsets.add(FileTrees.nameOf(store));
      }
      // A store that was closed cleanly is trusted at any age. A backup must not be: by the time
      // it is used, the changelog may have dropped deletions that came after it.
      file.setHeader(new Header(header.version(), header.sequence(), false, header.manifest()));
      file.sync();
      carryMarks(store, disk);
      carryFreshness(original, verify(original, copy), header.closedCleanly(), disk);
      disk.syncNames();
    }
    return copy;
  }

  /** Each empty file records a fact about the store, such as that no changelog has all of it. */
  private static void carryMarks(Path store, Disk copy) throws IOException {
    for (Path path : FileTrees.children(store)) {
      File file = path.toFile();
      if (file.isFile() && file.length() == 0 && !copy.exists(file.getName())) {
        copy.open(file.getName()).close();
      }
    }
  }

  /**
   * Without it the copy would be as old as its commit, and that of an idle store would be rebuilt.
   * It also says what the copy's header no longer can: a store that was closed has moved no
   * further.
   */
  private static void carryFreshness(Disk original, Commit commit, boolean wasClosed, Disk copy)
      throws IOException {
    Freshness known = Freshness.read(original, commit);
    if (known.lag() == Lag.UNKNOWN && wasClosed) {
      known = new Freshness(known.currentAtMs(), Lag.NONE, -1, Map.of());
    } else if (!original.exists(Freshness.FILE)) {
      return;
    }
    known.write(copy, commit);
    try (Disk.File file = copy.open(Freshness.FILE)) {
      file.sync();
    }
  }

  private Path twinOf(Path path) {
    return target.resolve(source.relativize(path));
  }

  /** Null if the store's task is not part of the backup. */
  private @Nullable BackupOffsets offsetsFor(Path store) throws IOException {
    Path task = StoreDirectory.taskOf(store);
    if (task != null && task.startsWith(source) && !offsetsByTask.containsKey(task)) {
      offsetsByTask.put(task, new BackupOffsets(task, twinOf(task)));
    }
    return offsetsByTask.get(task);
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
