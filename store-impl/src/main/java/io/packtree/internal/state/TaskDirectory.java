package io.packtree.internal.state;

import io.packtree.internal.file.LocalDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What lies around a store in its task's directory: Streams' offset files and RocksDB's state. */
public record TaskDirectory(Path path, String store, @Nullable String changelogTopic) {
  private static final String OURS = "packtree";

  public static Path storeDirectory(Path task, String store) {
    return task.resolve(OURS).resolve(store);
  }

  Path storeDirectory() {
    return storeDirectory(path, store);
  }

  OffsetFiles offsetFiles() {
    return new OffsetFiles(path, store, changelogTopic);
  }

  /** The databases that RocksDB keeps for a store of this name: one, or one for each segment. */
  List<Path> rocksDbState() throws IOException {
    Path keyValue = path.resolve("rocksdb").resolve(store);
    if (Files.isDirectory(keyValue)) {
      return List.of(keyValue);
    }
    Path segments = path.resolve(store);
    if (!Files.isDirectory(segments)) {
      return List.of();
    }
    try (Stream<Path> children = Files.list(segments)) {
      return children
          .filter(child -> String.valueOf(child.getFileName()).startsWith(store))
          .filter(child -> Files.exists(child.resolve("CURRENT")))
          .toList();
    }
  }

  /** A database is moved first, so that a crash cannot leave half of one for RocksDB to open. */
  void deleteRocksDbState() throws IOException {
    Path doomed = storeDirectory().resolve("rocksdb-leftover");
    for (Path database : rocksDbState()) {
      deleteTree(doomed);
      Files.move(database, doomed);
      new LocalDisk(database.resolve("..").normalize()).syncNames();
    }
    deleteTree(doomed);
  }

  private static void deleteTree(Path root) throws IOException {
    if (Files.exists(root, LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> tree = Files.walk(root)) {
        for (Path childFirst : tree.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(childFirst);
        }
      }
    }
  }
}
