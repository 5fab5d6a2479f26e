package io.packtree.internal.kafka.directory;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All the stores in a task's directory, RocksDB's too, as one of them sees them. */
public record TaskDirectory(StoreSite site) {
  private static final Logger LOG = LoggerFactory.getLogger(TaskDirectory.class);
  private static final Set<String> PARENTS_OF_STORES =
      Set.of(StoreDirectory.PLAIN_NAMES, StoreDirectory.ESCAPED_NAMES, "rocksdb");

  /**
   * Left by a store that found its offset, and dropped it for another reason than a crash. It goes
   * when the restore begins, since all stores of the task have opened by then.
   */
  public static final String HAD_OFFSET_MARK = "had-offset";

  private static final String SET_ASIDE = ".*\\.old\\d+";

  /** Whether wiping the task would delete something that was never written to any topic. */
  public boolean holdsUnloggedState() throws IOException {
    for (Path store : storesIn(site.task())) {
      if (isUnlogged(store)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether RocksDB left a logged store without a line in the task's offset file. Before Kafka 4.3
   * that is the only sign of a crash. A store that has found so has set RocksDB's files aside, and
   * given itself a line that says "nothing yet".
   */
  public boolean lacksAnOffset() throws IOException {
    for (Path store : storesIn(site.task())) {
      String topic = site.topicOf(FileTrees.nameOf(store));
      Path ours = StoreDirectory.of(site.task(), FileTrees.nameOf(store));
      if (topic != null && !holds(ours, HAD_OFFSET_MARK)) {
        Map<TopicPartition, Long> lines = site.offsetFiles().linesOf(topic);
        if (lines.isEmpty() || (holds(store, SET_ASIDE) && !OffsetFiles.areResumable(lines))) {
          return true;
        }
      }
    }
    return false;
  }

  /** The stores must be closed. One rename saves them, which works even on a full disk. */
  void rescueOnlyCopies() throws IOException {
    List<Path> redundant = new ArrayList<>();
    List<Path> stores = storesIn(site.task());
    for (Path store : stores) {
      if (!mayBeOnlyCopy(store)) {
        redundant.add(site.task().relativize(store));
      }
    }
    if (redundant.size() == stores.size()) {
      return;
    }
    Path rescued = FileTrees.unusedName(site.task(), ".rescued");
    Files.move(site.task(), rescued);
    LOG.error(
        "Streams is wiping {}. The stores that no changelog may hold in full are now in {}. They may"
            + " include writes of an aborted transaction. To use them, stop the application and move"
            + " each store's directory back.",
        site.task(),
        rescued);
    for (Path store : redundant) {
      FileTrees.delete(rescued.resolve(store));
    }
    Files.deleteIfExists(rescued.resolve(OffsetFiles.OF_THE_TASK));
  }

  private static List<Path> storesIn(Path task) throws IOException {
    List<Path> stores = new ArrayList<>();
    for (Path child : FileTrees.children(task)) {
      boolean isParent = PARENTS_OF_STORES.contains(FileTrees.nameOf(child));
      stores.addAll(isParent ? FileTrees.children(child) : List.of(child));
    }
    return stores.stream().filter(Files::isDirectory).toList();
  }

  private boolean mayBeOnlyCopy(Path store) throws IOException {
    // Only RocksDB's window and session stores lie directly in the task's directory.
    return isUnlogged(store)
        || site.task().equals(store.getParent())
        || site.allChangelogsExpire()
        || site.readsFrom(site.topicOf(FileTrees.nameOf(store)))
        || holds(store, Changelog.SOURCE_MARK + "|" + Changelog.TRIMMED_MARK)
        || holds(store, Spares.PREFIX + ".*");
  }

  private boolean isUnlogged(Path store) throws IOException {
    return site.topicOf(FileTrees.nameOf(store)) == null
        ? holds(store, ".*")
        : holds(store, Changelog.ABSENT_MARK + "|" + SET_ASIDE);
  }

  private static boolean holds(Path store, String namePattern) throws IOException {
    return FileTrees.children(store).stream()
        .anyMatch(file -> FileTrees.nameOf(file).matches(namePattern));
  }
}
