package io.packtree.internal.kafka.rocksdb;

import static java.nio.file.FileVisitOption.FOLLOW_LINKS;

import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.StoreFile;
import io.packtree.internal.kafka.directory.FileTrees;
import io.packtree.internal.kafka.directory.OffsetFiles;
import io.packtree.internal.kafka.directory.StoreDirectory;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whose the files in a stopped task's directory are, told from the files alone. PackTree removes
 * RocksDB's database whenever it opens a store, so one that is there, and is no {@link Tripwire},
 * is the newer state.
 */
final class TaskSurvey {
  /** The files that Streams keeps for a store. The first group is its name. */
  private static final List<Pattern> FILES_OF_A_STORE =
      Stream.of(
              "(.+)/\\1\\.\\d+/[^/]+",
              "rocksdb/(.+)/[^/]+",
              "(.+)\\.position(?:\\.tmp|\\.new)?",
              "\\.checkpoint_(.+?)(?:\\.tmp|\\.new)?")
          .map(form -> Pattern.compile(form, Pattern.DOTALL))
          .toList();

  private final Path task;
  private final Set<Path> packTreeStores = new TreeSet<>();
  private final List<Path> otherFiles = new ArrayList<>();
  private final Set<String> tripwires = new HashSet<>();
  private final Set<String> databases = new TreeSet<>();
  private final Set<String> withTables = new HashSet<>();

  TaskSurvey(Path task) throws IOException {
    this.task = task;
    try (Stream<Path> paths = Files.walk(task, FOLLOW_LINKS)) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        add(file);
      }
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
    databases.removeAll(tripwires);
    // A start on RocksDB creates databases even if it fails. The offsets are still PackTree's then.
    databases.removeIf(name -> !withTables.contains(name) && isPackTrees(name));
  }

  private void add(Path file) throws IOException {
    String name = FileTrees.nameOf(file);
    String store = storeOf(file);
    // A segmented store that is named "packtree" has its segments among PackTree's stores.
    if (store == null && isAmongPackTreeStores(file)) {
      if (name.equals(StoreFile.NAME) || name.equals(LocalDisk.LOCK_FILE)) {
        packTreeStores.add(file.resolveSibling(""));
      }
      return;
    }
    otherFiles.add(file);
    if (store != null && Tripwire.isMarkedBy(file)) {
      tripwires.add(store);
    } else if (store != null && name.equals(RocksDbFiles.CURRENT)) {
      databases.add(store);
    } else if (store != null && name.endsWith(".sst")) {
      withTables.add(store);
    }
  }

  private boolean isPackTrees(String store) {
    return tripwires.contains(store) || packTreeStores.contains(StoreDirectory.of(task, store));
  }

  private boolean isAmongPackTreeStores(Path file) {
    return file.startsWith(task.resolve(StoreDirectory.PLAIN_NAMES))
        || file.startsWith(task.resolve(StoreDirectory.ESCAPED_NAMES));
  }

  private @Nullable String storeOf(Path file) {
    String path = task.relativize(file).toString().replace(File.separatorChar, '/');
    return FILES_OF_A_STORE.stream()
        .map(form -> form.matcher(path))
        .filter(Matcher::matches)
        .map(match -> match.group(1))
        .findFirst()
        .orElse(null);
  }

  Set<Path> packTreeStores() {
    return packTreeStores;
  }

  /** The names of the stores whose state is RocksDB's. */
  Set<String> databases() {
    return databases;
  }

  /** Whether RocksDB has the newer state of a store in {@link #packTreeStores}. */
  boolean isSuperseded(Path store) {
    return databases.stream().anyMatch(name -> StoreDirectory.of(task, name).equals(store));
  }

  /** Whether any store was last PackTree's, so that RocksDB has yet to restore it. */
  boolean needsRestoring() {
    return !tripwires.isEmpty() || !packTreeStores.stream().allMatch(this::isSuperseded);
  }

  /** The files of the stores that are not PackTree's, of whatever kind. */
  List<Path> filesOfNeighbours() {
    return otherFiles.stream().filter(this::isOfANeighbour).toList();
  }

  private boolean isOfANeighbour(Path file) {
    String store = storeOf(file);
    if (store == null) {
      return !FileTrees.nameOf(task.relativize(file).getName(0))
          .startsWith(OffsetFiles.OF_THE_TASK);
    }
    return databases.contains(store) || !isPackTrees(store);
  }
}
