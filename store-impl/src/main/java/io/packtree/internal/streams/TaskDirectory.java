package io.packtree.internal.streams;

import io.packtree.internal.storage.Disk;
import io.packtree.internal.storage.LocalDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/** What lies around a store in its task's directory: Streams' offset files and RocksDB's state. */
record TaskDirectory(Path path, String store) {
  private static final String OURS = "packtree";

  Path storeDirectory() {
    return path.resolve(OURS).resolve(store);
  }

  /** Where Streams keeps the offsets of stores that do not keep their own. */
  private List<String> offsetFiles() {
    return List.of(".checkpoint", ".checkpoint_" + store);
  }

  boolean hasOffsetFile() {
    return offsetFiles().stream().anyMatch(name -> Files.exists(path.resolve(name)));
  }

  /** Makes Streams restore from the start. The task's other stores may lose their offsets too. */
  void deleteOffsetFiles() throws IOException {
    Disk disk = new LocalDisk(path);
    for (String name : offsetFiles()) {
      disk.delete(name);
    }
    disk.syncNames();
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
      return children.filter(child -> Files.exists(child.resolve("CURRENT"))).toList();
    }
  }

  /** A database is moved first, so that a crash cannot leave half of one for RocksDB to open. */
  void deleteRocksDbState() throws IOException {
    Path doomed = storeDirectory().resolve("rocksdb-leftover");
    for (Path database : rocksDbState()) {
      Utils.delete(doomed.toFile());
      Files.move(database, doomed);
      new LocalDisk(database.resolve("..").normalize()).syncNames();
    }
    Utils.delete(doomed.toFile());
  }
}
