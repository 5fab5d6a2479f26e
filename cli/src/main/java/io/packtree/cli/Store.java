package io.packtree.cli;

import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.database.Cursor;
import io.packtree.internal.database.Snapshot;
import io.packtree.internal.file.ReadOnlyDisk;
import io.packtree.internal.inspect.ReadOnlyDatabase;
import io.packtree.internal.state.StoreDirectory;
import io.packtree.internal.state.StoreMetadata;
import io.packtree.internal.versioned.Span;
import io.packtree.internal.versioned.VersionKeys;
import io.packtree.internal.windows.SegmentKeys;
import io.packtree.internal.windows.TimeIndex;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.apache.kafka.common.TopicPartition;

/** What a store's file means to Streams, read without the application that wrote it. */
final class StoppedStore {
  /**
   * An entry with the key that Streams gave.
   *
   * @param times a window's start, a session's start and end, or a version's from and to, in that
   *     order and by those names
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  record Entry(byte[] key, Map<String, Long> times, byte[] value) {}

  private final ReadOnlyDatabase database;
  private final StoreMetadata metadata;

  StoppedStore(ReadOnlyDatabase database) {
    this.database = database;
    this.metadata = database.metadata(bytes -> StoreMetadata.decode(bytes, "never committed"));
  }

  /** True also of a store that has lost its data file, if it lies where stores do. */
  static boolean isStoreDirectory(Path directory) {
    Path real = directory.toAbsolutePath().normalize();
    Path parent = real.getParent();
    Path task = parent == null ? null : parent.getParent();
    return ReadOnlyDisk.holdsData(directory)
        || (task != null
            && real.equals(StoreDirectory.of(task, String.valueOf(real.getFileName())))
            && String.valueOf(task.getFileName()).matches("global|.*\\d+_\\d+")
            && Files.isDirectory(directory));
  }

  ReadOnlyDatabase database() {
    return database;
  }

  String kind() {
    return metadata.kind();
  }

  Map<TopicPartition, Long> changelogOffsets() {
    return metadata.offsets();
  }

  Map<TopicPartition, Long> position() {
    return metadata.position();
  }

  /** Negative if the store has seen no time. */
  long streamTimeMs() {
    return metadata.streamTimeMs();
  }

  /** Visits the entries whose keys are in a range, in stored order, until the visitor says no. */
  void scan(KeyRange keys, Predicate<Entry> visitor) {
    if (kind().startsWith("versioned")) {
      scanVersions(keys, visitor);
      return;
    }
    boolean sessions = kind().contains("session");
    boolean segmented = sessions || kind().contains("window");
    // Reading a key needs no segment length.
    SegmentKeys layout = new SegmentKeys(1, sessions || kind().contains("duplicate"));
    try (Snapshot snapshot = database.snapshot()) {
      Cursor rows = snapshot.cursor(segmented ? TimeIndex.SEGMENTS : keys, true);
      for (boolean wanted = true; wanted && rows.next(); ) {
        byte[] key = segmented ? layout.key(rows.key()) : rows.key();
        if (!keys.startsAfter(key) && !keys.endsBefore(key)) {
          Map<String, Long> times = segmented ? times(layout, rows.key(), sessions) : Map.of();
          wanted = visitor.test(new Entry(key, times, rows.value()));
        }
      }
    }
  }

  private void scanVersions(KeyRange keys, Predicate<Entry> visitor) {
    try (Snapshot snapshot = database.snapshot()) {
      new VersionKeys(metadata.segmentMs())
          .scanAll(
              snapshot,
              (key, spans) ->
                  keys.startsAfter(key)
                      || keys.endsBefore(key)
                      || spans.stream().allMatch(span -> visit(key, span, visitor)));
    }
  }

  private static boolean visit(byte[] key, Span span, Predicate<Entry> visitor) {
    Map<String, Long> times = new TreeMap<>(Map.of("from", span.fromMs(), "to", span.toMs()));
    return span.value() == null || visitor.test(new Entry(key, times, span.value()));
  }

  private static Map<String, Long> times(SegmentKeys layout, byte[] row, boolean isSession) {
    Map<String, Long> times = new LinkedHashMap<>();
    times.put("start", isSession ? layout.tiebreak(row) : layout.timeMs(row));
    if (isSession) {
      times.put("end", layout.timeMs(row));
    }
    return times;
  }
}
