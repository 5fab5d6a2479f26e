package io.packtree.cli;

import java.io.IOException;
import java.nio.file.Files;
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

  private void search(Path directory, int depth) {
    sawRocksDb |= Files.exists(directory.resolve("CURRENT"));
    if (StoppedStore.isStoreDirectory(directory)) {
      stores.add(directory);
    } else if (depth < MAX_DEPTH) {
      subdirectories(directory).forEach(child -> search(child, depth + 1));
    }
  }

  private List<Path> subdirectories(Path directory) {
    try (Stream<Path> children = Files.list(directory)) {
      return children.filter(Files::isDirectory).sorted().toList();
    } catch (IOException e) {
      onUnreadable.accept(directory, e);
      return List.of();
    }
  }
}
