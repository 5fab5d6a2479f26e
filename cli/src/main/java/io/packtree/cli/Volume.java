package io.packtree.cli;

import static java.nio.file.StandardOpenOption.WRITE;

import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.kafka.directory.FileTrees;
import io.packtree.internal.kafka.directory.StoreDirectory;
import io.packtree.internal.kafka.rocksdb.TaskReturn;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The tasks in or below a directory. Until this is closed, none of their applications can start.
 */
final class Volume implements Closeable {
  static final class InUseException extends IOException {
    private static final long serialVersionUID = 1;

    InUseException(Path directory) {
      super(directory + " is in use by a running application.");
    }
  }

  private static final String TASK_NAME = "global|\\d+_\\d{1,9}";

  // Streams' files in an application's directory.
  private static final String LOCK_FILE = ".lock";
  private static final String PROCESS_FILE = "kafka-streams-process-metadata";

  /** From a mount point: state.dir, the application, a named topology and the task. */
  private static final int MAX_DEPTH = 4;

  private final Directories directories;
  private final Set<Path> visited = new HashSet<>();
  private final List<FileChannel> locks = new ArrayList<>();
  private final Set<Path> tasks = new TreeSet<>();
  private final Set<Path> kept = new TreeSet<>();

  Volume(Directories directories) {
    this.directories = directories;
  }

  Set<Path> tasks() {
    return tasks;
  }

  /** What earlier runs have set aside. */
  Set<Path> kept() {
    return kept;
  }

  /**
   * @throws InUseException if an application is running there
   */
  void claim(Path directory) throws IOException {
    Path root = directory.toRealPath();
    if (isTask(root)) {
      hold(root.resolveSibling(LOCK_FILE));
    }
    search(root, 0);
  }

  private void search(Path directory, int depth) throws IOException {
    Path task = TaskReturn.taskOf(directory);
    if (StoreDirectory.isKept(directory)) {
      kept.add(directory);
    } else if (isTask(task)) {
      add(task);
    } else if (depth < MAX_DEPTH && visited.add(directory.toRealPath())) {
      hold(directory.resolve(LOCK_FILE));
      for (Path child : directories.in(directory)) {
        search(child, depth + 1);
      }
    }
  }

  /** An application, or the whole volume, may have a name like a task's. */
  private static boolean isTask(Path directory) throws IOException {
    return FileTrees.nameOf(directory).matches(TASK_NAME)
        && !isApplication(directory)
        && FileTrees.children(directory).stream().noneMatch(Volume::isApplication);
  }

  private static boolean isApplication(Path directory) {
    return Files.exists(directory.resolve(PROCESS_FILE));
  }

  /** A store that is used outside of {@code KafkaStreams} has only its own lock. */
  private void add(Path task) throws IOException {
    tasks.add(task);
    for (Path store : new TaskReturn(task).stores()) {
      Path file = store.resolve(LocalDisk.LOCK_FILE);
      if (Files.isRegularFile(file)) {
        try (FileChannel channel = FileChannel.open(file, WRITE)) {
          lock(channel, store);
        }
      }
    }
  }

  /** Creates no file, which the application's user might then be unable to open. */
  private void hold(Path file) throws IOException {
    if (Files.isRegularFile(file)) {
      FileChannel channel = FileChannel.open(file, WRITE);
      locks.add(channel);
      lock(channel, file.resolveSibling(""));
    }
  }

  private static void lock(FileChannel channel, Path directory) throws IOException {
    boolean isFree;
    try {
      isFree = channel.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      isFree = false;
    }
    if (!isFree) {
      throw new InUseException(directory);
    }
  }

  @Override
  public void close() throws IOException {
    for (FileChannel lock : locks) {
      lock.close();
    }
  }
}
