package io.packtree.internal.kafka.directory;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.LocalDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * A file in which Streams keeps offsets or a position. It has a line with its version, one with a
 * count, and that many of the form "topic partition offset".
 */
public record OffsetFile(Path path) {
  private static final String VERSION = "0";

  boolean exists() {
    return Files.isRegularFile(path);
  }

  /** Empty if the file is missing or has another form. */
  public Map<TopicPartition, Long> read() throws IOException {
    List<String> lines = exists() ? Files.readAllLines(path, ISO_8859_1) : List.of();
    if (lines.size() < 2
        || !lines.get(0).equals(VERSION)
        || !lines.get(1).equals(String.valueOf(lines.size() - 2))) {
      return Map.of();
    }
    Map<TopicPartition, Long> offsets = new HashMap<>();
    try {
      for (String line : lines.subList(2, lines.size())) {
        String[] fields = line.split("\\s+", -1);
        if (fields.length != 3) {
          return Map.of();
        }
        offsets.put(
            new TopicPartition(fields[0], Integer.parseInt(fields[1])), Long.parseLong(fields[2]));
      }
      return offsets;
    } catch (NumberFormatException e) {
      return Map.of();
    }
  }

  /** Atomic and durable. As in Streams, no offsets means no file. */
  public void write(Map<TopicPartition, Long> offsets) throws IOException {
    if (offsets.isEmpty() ? !exists() : offsets.equals(read())) {
      return;
    }
    Disk disk = new LocalDisk(path.resolveSibling(""));
    if (offsets.isEmpty()) {
      disk.delete(FileTrees.nameOf(path));
    } else {
      StringBuilder text = new StringBuilder(VERSION + "\n" + offsets.size() + "\n");
      offsets.forEach(
          (log, offset) -> text.append(log.topic() + " " + log.partition() + " " + offset + "\n"));
      disk.replace(FileTrees.nameOf(path), text.toString().getBytes(ISO_8859_1));
    }
    disk.syncNames();
  }
}
