package io.packtree.internal.kafka.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.packtree.internal.engine.file.StoreFile;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Where in its task's directory a store lives. Any text can name a store without a changelog, so a
 * name that is no plain file name is escaped. Those stores have a parent of their own, where no
 * plain name can clash with them.
 */
public final class StoreDirectory {
  public static final String PLAIN_NAMES = "packtree";
  public static final String ESCAPED_NAMES = "packtree-escaped";

  public static final String TAKEOVER_MARK = "takeover";

  /** With a number, it follows the name of a task that was set aside on the way back to RocksDB. */
  public static final String KEPT = ".kept";

  private static final String TASK_NAME = "(global|.*\\d+_\\d+)(\\.(rescued|kept)\\d+)?";

  private static final int KEPT_OF_A_LONG_NAME = 200;

  private StoreDirectory() {}

  public static Path of(Path task, String store) {
    Path escaped = task.resolve(ESCAPED_NAMES).resolve(escape(store));
    Path relative = asRelativePath(task, store);
    if (relative == null || Files.isDirectory(escaped)) {
      return escaped;
    }
    Path unescaped = task.resolve(PLAIN_NAMES).resolve(relative);
    // Earlier releases took every name for a path, and their stores stay where they are.
    return isPlain(store, relative) || Files.exists(unescaped.resolve(StoreFile.NAME))
        ? unescaped
        : escaped;
  }

  /** The task's directory that a store's lies in, or null if it has been taken out of there. */
  public static @Nullable Path taskOf(Path store) {
    Path parent = store.toAbsolutePath().normalize().getParent();
    while (parent != null && !isParentOfStores(parent)) {
      parent = parent.getParent();
    }
    return parent == null ? null : parent.getParent();
  }

  public static boolean isKept(Path task) {
    String name = FileTrees.nameOf(task);
    return name.matches(TASK_NAME) && name.contains(KEPT);
  }

  private static boolean isParentOfStores(Path directory) {
    Path task = directory.getParent();
    return task != null
        && FileTrees.nameOf(task).matches(TASK_NAME)
        && Set.of(PLAIN_NAMES, ESCAPED_NAMES).contains(FileTrees.nameOf(directory));
  }

  private static @Nullable Path asRelativePath(Path task, String store) {
    try {
      Path path = task.getFileSystem().getPath(store);
      return path.getRoot() == null ? path : null;
    } catch (InvalidPathException e) {
      return null;
    }
  }

  private static boolean isPlain(String store, Path path) {
    return path.getNameCount() == 1
        && path.toString().equals(store)
        && !store.matches("\\.{0,2}")
        && store.getBytes(UTF_8).length <= FileTrees.LONGEST_NAME_BYTES;
  }

  private static String escape(String store) {
    StringBuilder escaped = new StringBuilder(store.isEmpty() ? "%" : "");
    store.chars().forEach(c -> escaped.append(escape((char) c)));
    return escaped.length() <= FileTrees.LONGEST_NAME_BYTES
        ? escaped.toString()
        : escaped.substring(0, KEPT_OF_A_LONG_NAME)
            + "~"
            + UUID.nameUUIDFromBytes(escaped.toString().getBytes(UTF_8));
  }

  private static String escape(char c) {
    if (c >= 0x80) {
      return "%%u%04X".formatted((int) c);
    }
    return Character.isLetterOrDigit(c) || c == '-' || c == '_'
        ? String.valueOf(c)
        : "%%%02X".formatted((int) c);
  }
}
