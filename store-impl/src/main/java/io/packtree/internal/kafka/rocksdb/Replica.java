package io.packtree.internal.kafka.rocksdb;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardOpenOption.WRITE;

import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.kafka.directory.FileTrees;
import io.packtree.internal.kafka.directory.OffsetFile;
import io.packtree.internal.kafka.directory.OffsetFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;

/**
 * A new directory that gets some of a task's files, under the same names. They keep their owners,
 * since an init container often runs as root where its application does not.
 */
final class Replica {
  private final Path task;
  private final Path root;
  private final Set<Path> directories = new HashSet<>();

  Replica(Path task, Path root) {
    this.task = task;
    this.root = root;
  }

  /** RocksDB never changes a table file, so a second name for one is as good as a copy. */
  void copy(Path file) throws IOException {
    Path twin = makeRoomFor(file);
    if (!FileTrees.nameOf(file).matches("\\d+\\.(sst|blob)") || !tryToLink(twin, file)) {
      Files.copy(file, twin, COPY_ATTRIBUTES);
      try (FileChannel copy = FileChannel.open(twin, WRITE)) {
        copy.force(true);
      }
    }
  }

  private static boolean tryToLink(Path twin, Path file) {
    try {
      Files.createLink(twin, file);
      return true;
    } catch (IOException | UnsupportedOperationException noLinksHere) {
      return false;
    }
  }

  /** Atomic and durable. */
  void move(Path directory) throws IOException {
    Files.move(directory, makeRoomFor(directory), ATOMIC_MOVE);
    sync();
    new LocalDisk(directory.resolveSibling("")).syncNames();
  }

  void writeOffsets(Map<TopicPartition, Long> offsets) throws IOException {
    Path file = makeRoomFor(task.resolve(OffsetFiles.OF_THE_TASK));
    new OffsetFile(file).write(offsets);
    PosixFileAttributeView view = Files.getFileAttributeView(file, PosixFileAttributeView.class);
    if (view != null && Files.exists(file) && !view.getOwner().equals(Files.getOwner(root))) {
      view.setOwner(Files.getOwner(root));
    }
  }

  void sync() throws IOException {
    for (Path directory : directories) {
      new LocalDisk(directory).syncNames();
    }
    new LocalDisk(root.resolveSibling("")).syncNames();
  }

  /** Creates the directories that lead to a path's twin, and returns the twin. */
  private Path makeRoomFor(Path path) throws IOException {
    if (path.equals(task)) {
      return root;
    }
    Path parent = path.resolveSibling("");
    Path parentsTwin = makeRoomFor(parent);
    if (directories.add(parentsTwin)) {
      Files.copy(parent, parentsTwin, COPY_ATTRIBUTES);
    }
    return parentsTwin.resolve(FileTrees.nameOf(path));
  }
}
