package io.packtree.internal.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.packtree.internal.file.Disk;
import io.packtree.internal.file.LocalDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The files in which Streams keeps the offsets of stores that do not keep their own. One that
 * outlives a store's data makes Streams skip the restore. A file has a line with its version, one
 * with a count, and that many of the form "topic partition offset".
 *
 * @param topic the store's changelog; if that is not known, any line may be the store's
 */
record OffsetFiles(Path directory, String store, @Nullable String topic) {
  private static final String VERSION = "0";

  private List<String> existing() {
    return List.of(".checkpoint", ".checkpoint_" + store).stream()
        .filter(name -> Files.exists(directory.resolve(name)))
        .toList();
  }

  /** Null for a file of another form. */
  private @Nullable List<String> entries(String name) throws IOException {
    List<String> lines = Files.readAllLines(directory.resolve(name), ISO_8859_1);
    return lines.size() >= 2
            && lines.get(0).equals(VERSION)
            && lines.get(1).equals(String.valueOf(lines.size() - 2))
        ? lines.subList(2, lines.size())
        : null;
  }

  private boolean isOurs(String entry) {
    return topic == null || entry.startsWith(topic + " ");
  }

  /** Whether Streams may resume the store from an offset. Negative ones mean "nothing yet". */
  boolean haveOffset() throws IOException {
    for (String name : existing()) {
      List<String> entries = entries(name);
      if (entries == null || entries.stream().anyMatch(e -> isOurs(e) && !e.contains(" -"))) {
        return true;
      }
    }
    return false;
  }

  /** Makes Streams restore the store from the start. The task's other stores keep their offsets. */
  void forgetOffset() throws IOException {
    Disk disk = new LocalDisk(directory);
    for (String name : existing()) {
      List<String> entries = entries(name);
      List<String> others =
          entries == null ? List.of() : entries.stream().filter(e -> !isOurs(e)).toList();
      if (others.isEmpty()) {
        disk.delete(name);
      } else {
        String text = VERSION + "\n" + others.size() + "\n" + String.join("\n", others) + "\n";
        disk.replace(name, text.getBytes(ISO_8859_1));
      }
    }
    disk.syncNames();
  }
}
