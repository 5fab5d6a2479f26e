package io.packtree.cli;

import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.kafka.directory.StoreDirectory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Finds the stores in or below a directory. */
final class StoreFinder {
  /** From state.dir: the application, the task, "packtree" and the store. */
  private static final int MAX_DEPTH = 4;

  private final List<Path> stores = new ArrayList<>();
  private final Directories directories;
  private boolean sawKeptTasks;
  private boolean sawRocksDb;

  StoreFinder(Path directory, Directories directories) {
    this.directories = directories;
    search(directory, 0);
  }

  /** In the order of their paths. */
  List<Path> stores() {
    return stores;
  }

  boolean sawRocksDb() {
    return sawRocksDb;
  }

  boolean sawKeptTasks() {
    return sawKeptTasks;
  }

  static boolean isNamed(Path store, String name) {
    Path path = store.toAbsolutePath().normalize();
    Path task = StoreDirectory.taskOf(path);
    return task == null
        ? name.equals(String.valueOf(path.getFileName()))
        : path.equals(StoreDirectory.of(task, name).normalize());
  }

  private void search(Path directory, int depth) {
    if (depth == 0 && ReadOnlyDisk.holdsData(directory)) {
      stores.add(directory);
    } else if (depth > 0 && StoreDirectory.isKept(directory)) {
      sawKeptTasks = true;
    } else if (StoreDirectory.taskOf(directory) != null) {
      searchAmongStores(directory, true);
    } else if (ReadOnlyDisk.holdsData(directory)) {
      stores.add(directory);
    } else {
      sawRocksDb |= isRocksDb(directory);
      if (depth < MAX_DEPTH) {
        directories.in(directory).forEach(child -> search(child, depth + 1));
      }
    }
  }

  /**
   * Release 0.1.0 took a name such as "orders/eu" for a path. So a directory here may be a store,
   * the way to some, or both. One without a data file is a store that has lost it, if it was ever
   * locked or leads nowhere.
   */
  private void searchAmongStores(Path directory, boolean isTopmost) {
    List<Path> children = directories.in(directory);
    if (ReadOnlyDisk.holdsData(directory)
        || Files.isRegularFile(directory.resolve(LocalDisk.LOCK_FILE))
        || (isTopmost && children.isEmpty() && Files.isDirectory(directory))) {
      stores.add(directory);
    }
    children.stream()
        .filter(child -> !Files.isSymbolicLink(child) && !isRocksDb(child))
        .forEach(child -> searchAmongStores(child, false));
  }

  private static boolean isRocksDb(Path directory) {
    return Files.isRegularFile(directory.resolve("CURRENT"));
  }
}
