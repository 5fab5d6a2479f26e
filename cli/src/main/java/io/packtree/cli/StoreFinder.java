package io.packtree.cli;

import io.packtree.internal.file.LocalDisk;
import io.packtree.internal.file.ReadOnlyDisk;
import io.packtree.internal.state.StoreDirectory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Finds the stores in or below a directory. */
final class StoreFinder {
  /** From state.dir: the application, the task, "packtree" and the store. */
  private static final int MAX_DEPTH = 4;

  private final List<Path> stores = new ArrayList<>();
  private final BiConsumer<Path, IOException> onUnreadable;
  private boolean sawRocksDb;

  StoreFinder(Path directory, BiConsumer<Path, IOException> onUnreadable) {
    this.onUnreadable = onUnreadable;
    search(directory, 0);
  }

  /** In the order of their paths. */
  List<Path> stores() {
    return stores;
  }

  boolean sawRocksDb() {
    return sawRocksDb;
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
    } else if (StoreDirectory.taskOf(directory) != null) {
      searchAmongStores(directory, true);
    } else if (ReadOnlyDisk.holdsData(directory)) {
      stores.add(directory);
    } else {
      sawRocksDb |= isRocksDb(directory);
      if (depth < MAX_DEPTH) {
        subdirectories(directory).forEach(child -> search(child, depth + 1));
      }
    }
  }

  /**
   * Release 0.1.0 took a name such as "orders/eu" for a path. So a directory here may be a store,
   * the way to some, or both. One without a data file is a store that has lost it, if it was ever
   * locked or leads nowhere.
   */
  private void searchAmongStores(Path directory, boolean isTopmost) {
    List<Path> children = subdirectories(directory);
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

  private List<Path> subdirectories(Path directory) {
    try (Stream<Path> children = Files.list(directory)) {
      return children.filter(Files::isDirectory).sorted().toList();
    } catch (NoSuchFileException removedByItsApplication) {
      return List.of();
    } catch (UncheckedIOException e) {
      onUnreadable.accept(directory, new IOException(e));
      return List.of();
    } catch (IOException e) {
      onUnreadable.accept(directory, e);
      return List.of();
    }
  }
}
