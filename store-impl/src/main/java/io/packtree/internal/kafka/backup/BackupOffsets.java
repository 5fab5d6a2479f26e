package io.packtree.internal.kafka.backup;

import io.packtree.internal.kafka.directory.FileTrees;
import io.packtree.internal.kafka.directory.OffsetFile;
import io.packtree.internal.kafka.directory.OffsetFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;

/**
 * The offsets that go with a backup of one task's stores. Before Kafka 4.3 they are in the task's
 * file, which Streams writes after the stores are durable. A line that was there before a store was
 * read and is still there afterwards, so that no wipe came between, cannot be ahead of the copy.
 *
 * <p>Only PackTree's lines are kept, and {@linkplain OffsetFiles#hide hidden}: a store of another
 * kind is not in the backup, and must not be taken for restored.
 */
final class BackupOffsets {
  private final OffsetFile original;
  private final OffsetFile copy;
  private final String application;

  /** The least that each line has shown so far, under its hidden name. */
  private final Map<TopicPartition, Long> least;

  private final Set<String> ourTopics = new HashSet<>();

  /** Must come before any of the task's stores is read. */
  BackupOffsets(Path task, Path itsCopy) throws IOException {
    original = new OffsetFile(task.resolve(OffsetFiles.OF_THE_TASK));
    copy = new OffsetFile(itsCopy.resolve(OffsetFiles.OF_THE_TASK));
    application = FileTrees.nameOf(task.resolveSibling(""));
    least = read();
  }

  /** Must follow the copying of each store. */
  void add(String store) throws IOException {
    ourTopics.add(application + "-" + store + "-changelog" + OffsetFiles.HIDDEN);
    Map<TopicPartition, Long> now = read();
    least.keySet().retainAll(now.keySet());
    least.replaceAll((log, offset) -> Math.min(offset, now.getOrDefault(log, offset)));
    Map<TopicPartition, Long> kept = new HashMap<>(least);
    kept.keySet().removeIf(log -> !ourTopics.contains(log.topic()));
    copy.write(kept);
  }

  private Map<TopicPartition, Long> read() throws IOException {
    Map<TopicPartition, Long> lines = new HashMap<>();
    original
        .read()
        .forEach(
            (log, offset) -> {
              if (log.topic().endsWith(OffsetFiles.HIDDEN)) {
                ourTopics.add(log.topic());
                lines.merge(log, offset, Math::min);
              } else if (offset >= 0) {
                lines.merge(OffsetFiles.hiddenTwinOf(log), offset, Math::min);
              }
            });
    return lines;
  }
}
