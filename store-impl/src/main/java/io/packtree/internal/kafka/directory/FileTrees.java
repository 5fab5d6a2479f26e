package io.packtree.internal.kafka.directory;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Lists, names and deletes directories. */
public final class FileTrees {
  public static final int LONGEST_NAME_BYTES = 255;

  private FileTrees() {}

  public static String nameOf(Path path) {
    return String.valueOf(path.getFileName());
  }

  /** Sorted, and empty for what is no directory. */
  public static List<Path> children(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> children = Files.list(directory)) {
      return children.sorted().toList();
    }
  }

  /** The path with the suffix and the lowest number that is free. */
  public static Path unusedName(Path path, String suffix) {
    for (int number = 1; ; number++) {
      Path candidate = path.resolveSibling(nameOf(path) + suffix + number);
      if (!Files.exists(candidate, LinkOption.NOFOLLOW_LINKS)) {
        return candidate;
      }
    }
  }

  /** Follows no link. */
  public static void delete(Path root) throws IOException {
    if (Files.isDirectory(root, LinkOption.NOFOLLOW_LINKS)) {
      for (Path child : children(root)) {
        delete(child);
      }
    }
    Files.deleteIfExists(root);
  }
}
