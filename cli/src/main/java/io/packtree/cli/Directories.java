package io.packtree.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Lists directories, and reports each place that may hold stores and cannot be read. */
record Directories(BiConsumer<Path, IOException> onUnreadable) {
  /** The file system's own, which only root may read. No topic's name can have a plus. */
  private static final String LOST_AND_FOUND = "lost+found";

  /** In the order of their names. */
  List<Path> in(Path directory) {
    try (Stream<Path> children = Files.list(directory)) {
      return children.sorted().filter(this::isDirectory).toList();
    } catch (UncheckedIOException e) {
      failed(directory, new IOException(e));
    } catch (IOException e) {
      failed(directory, e);
    }
    return List.of();
  }

  /** {@link Files#isDirectory} would say no of what it cannot examine. */
  private boolean isDirectory(Path path) {
    try {
      return Files.readAttributes(path, BasicFileAttributes.class).isDirectory();
    } catch (IOException e) {
      failed(path, e);
      return false;
    }
  }

  private void failed(Path path, IOException cause) {
    boolean wasRemovedByItsApplication = cause instanceof NoSuchFileException;
    if (!wasRemovedByItsApplication && !path.endsWith(LOST_AND_FOUND)) {
      onUnreadable.accept(path, cause);
    }
  }
}
