package io.packtree.internal.kafka.directory;

import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.kafka.spec.KafkaVersion;
import io.packtree.internal.kafka.spec.StoreMetadata;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateStore;
import org.jspecify.annotations.Nullable;

/**
 * A store's lines in the files where Streams keeps offsets: always before Kafka 4.3, and since then
 * across an upgrade or a downgrade. Streams believes these lines whatever the store holds, and
 * under exactly-once it wipes the task if one is missing. The lines of other stores stay as they
 * are.
 */
public record OffsetFiles(StoreSite site) {
  /** Streams' offset for "nothing yet". It restores from the start, and wipes nothing. */
  public static final long NOTHING_YET = -4;

  public static final String OF_THE_TASK = ".checkpoint";

  /** No topic can have this in its name. */
  public static final String HIDDEN = "@packtree";

  private OffsetFile ofTheTask() {
    return new OffsetFile(site.task().resolve(OF_THE_TASK));
  }

  /** From 4.3, Streams gives a file of its own to a store that does not keep its offsets. */
  private List<OffsetFile> all() {
    return site.name().matches("[\\w.-]+")
        ? List.of(ofTheTask(), new OffsetFile(site.task().resolve(OF_THE_TASK + "_" + site.name())))
        : List.of(ofTheTask());
  }

  private Map<TopicPartition, Long> lines() throws IOException {
    Map<TopicPartition, Long> lines = new HashMap<>();
    for (OffsetFile file : all()) {
      lines.putAll(file.read());
    }
    return lines;
  }

  private boolean isOurs(TopicPartition line) {
    return line.topic().equals(site.topic()) || line.topic().equals(site.topic() + HIDDEN);
  }

  /** Those of some offsets that belong to the store's changelog. */
  public Map<TopicPartition, Long> oursAmong(Map<TopicPartition, Long> offsets) {
    Map<TopicPartition, Long> ours = new HashMap<>(offsets);
    ours.keySet().removeIf(log -> !log.topic().equals(site.topic()));
    return ours;
  }

  /** What Streams will read for the store, whether it is PackTree's or RocksDB's. */
  public Map<TopicPartition, Long> visible() throws IOException {
    return oursAmong(lines());
  }

  /**
   * Where the store's entries end in its changelog. The store's own offsets come first: they were
   * committed with the entries, while a file can be ahead of them.
   */
  public Map<TopicPartition, Long> resumePoint(StoreMetadata stored) throws IOException {
    Map<TopicPartition, Long> own = oursAmong(stored.offsets());
    if (!own.isEmpty()) {
      return own;
    }
    Map<TopicPartition, Long> lines = lines();
    TopicPartition log = site.changelogPartition();
    Long hidden = log == null ? null : lines.get(hiddenTwinOf(log));
    return log == null || hidden == null ? oursAmong(lines) : Map.of(log, hidden);
  }

  /** Whether the store was last committed with an offset in an input, and not in its changelog. */
  public boolean showAnotherChangelog(StoreMetadata stored) throws IOException {
    Map<TopicPartition, Long> known = stored.offsets().isEmpty() ? lines() : stored.offsets();
    return known.keySet().stream().noneMatch(this::isOurs)
        && known.keySet().stream().anyMatch(log -> site.readsFrom(log.topic()));
  }

  /** The lines of any store of the task, hidden or not. */
  Map<TopicPartition, Long> linesOf(String topic) throws IOException {
    Map<TopicPartition, Long> lines = new HashMap<>(ofTheTask().read());
    lines
        .keySet()
        .removeIf(log -> !log.topic().equals(topic) && !log.topic().equals(topic + HIDDEN));
    return lines;
  }

  public static boolean areResumable(Map<TopicPartition, Long> offsets) {
    return offsets.values().stream().anyMatch(offset -> offset >= 0);
  }

  /** Makes Streams resume the store from these offsets, or from the start if there are none. */
  public void publish(Map<TopicPartition, Long> offsets) throws IOException {
    Map<TopicPartition, Long> before = visible();
    Map<TopicPartition, Long> after = new HashMap<>(offsets);
    TopicPartition log = site.changelogPartition();
    if (!KafkaVersion.AT_LEAST_4_3 && log != null && site.exactlyOnce()) {
      after.putIfAbsent(log, NOTHING_YET);
    }
    for (OffsetFile file : all()) {
      boolean isRequired = !KafkaVersion.AT_LEAST_4_3 && file.equals(ofTheTask());
      if (isRequired || file.exists()) {
        replaceOurs(file, after);
      }
    }
    if (!KafkaVersion.AT_LEAST_4_3 && site.isGlobal() && !after.equals(before)) {
      correct(StreamsInternals.globalOffsets(site), after);
    }
  }

  /**
   * For a store whose offsets Streams keeps, because a wrapper hides that the store would. Streams
   * has read its file before the store opened. This must follow {@link #publish}.
   */
  public void correctForWrapped(StateStore root, Map<TopicPartition, Long> offsets) {
    Map<TopicPartition, Long> after = new HashMap<>(offsets);
    TopicPartition log = site.changelogPartition();
    if (log != null && site.isWipedOnDoubt()) {
      after.putIfAbsent(log, NOTHING_YET);
    }
    correct(StreamsInternals.offsetsKeptFor(root), after);
  }

  private void correct(
      @Nullable Map<TopicPartition, Long> read, Map<TopicPartition, Long> offsets) {
    if (read == null) {
      throw new StorageException(
          ("Streams has already read an offset for store %s from %s, which may be wrong. Delete"
                  + " .checkpoint there, if it exists, and start the application again. If the store"
                  + " is in a wrapper, let that forward managesOffsets, committedOffset and commit.")
              .formatted(site.name(), site.task()));
    }
    read.keySet().removeIf(this::isOurs);
    read.putAll(offsets);
  }

  /** For an empty store that cannot tell which lines are its own. */
  public void deleteAll() throws IOException {
    for (OffsetFile file : all()) {
      file.write(Map.of());
    }
  }

  /**
   * Files a task store's offset under a name that only PackTree looks for, so that any other store
   * in its place is restored. Streams still counts it when it assigns tasks by their local state.
   */
  public void hide() throws IOException {
    TopicPartition log = site.changelogPartition();
    Long offset = log == null ? null : ofTheTask().read().get(log);
    if (log != null && offset != null && offset >= 0) {
      replaceOurs(ofTheTask(), Map.of(log, NOTHING_YET, hiddenTwinOf(log), offset));
    }
  }

  public static TopicPartition hiddenTwinOf(TopicPartition log) {
    return new TopicPartition(log.topic() + HIDDEN, log.partition());
  }

  private void replaceOurs(OffsetFile file, Map<TopicPartition, Long> ours) throws IOException {
    Map<TopicPartition, Long> lines = new HashMap<>(file.read());
    lines.keySet().removeIf(this::isOurs);
    lines.putAll(ours);
    file.write(lines);
  }
}
