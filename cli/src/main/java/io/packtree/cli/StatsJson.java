package io.packtree.cli;

import io.packtree.internal.engine.inspect.Census;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** A store's statistics as one JSON object. */
final class StatsJson {
  private StatsJson() {}

  /** A damaged store has no figures. */
  static String of(Store store, @Nullable Figures figures) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("store", store.directory().toString());
    fields.put("kind", store.kindName());
    fields.put("committed", store.commitTime());
    fields.put("closed_cleanly", store.database().wasClosedCleanly());
    fields.put("changelog_offsets", offsets(store.metadata().offsets()));
    fields.put("position", offsets(store.metadata().position()));
    fields.put("stream_time", Times.format(store.metadata().streamTimeMs()));
    fields.put("unmerged_runs", store.database().runs());
    fields.put("file_bytes", store.database().fileBytes());
    if (figures != null) {
      addFigures(figures, fields);
    }
    return Json.of(fields);
  }

  private static List<Map<String, Object>> offsets(Map<TopicPartition, Long> offsets) {
    return offsets.entrySet().stream()
        .filter(Stats::isKnown)
        .sorted(
            Map.Entry.comparingByKey(
                Comparator.comparing(TopicPartition::topic)
                    .thenComparing(TopicPartition::partition)))
        .map(offset -> offset(offset.getKey(), offset.getValue()))
        .toList();
  }

  private static Map<String, Object> offset(TopicPartition log, long offset) {
    return sorted(Map.of("topic", log.topic(), "partition", log.partition(), "offset", offset));
  }

  private static void addFigures(Figures figures, Map<String, @Nullable Object> fields) {
    Census census = figures.census();
    fields.put("entries", figures.entries());
    fields.put("height", census.height());
    fields.put("leaves", census.leaves());
    fields.put("branches", census.branches());
    Map<String, Object> codecs = new TreeMap<>();
    census
        .byKeyFormat()
        .forEach(
            (codec, use) ->
                codecs.put(
                    codec,
                    sorted(
                        Map.of(
                            "keys",
                            use.entries(),
                            "blocks",
                            use.blocks(),
                            "bytes",
                            use.keyBytes()))));
    fields.put("codecs", codecs);
    fields.put(
        "value_compression",
        census.longValues().rawBytes() > 0 ? 1 / census.longValues().share() : null);
    Map<String, Long> bytes = new LinkedHashMap<>();
    figures.bytesByUse().forEach((use, count) -> bytes.put(use.replace(' ', '_'), count));
    fields.put("bytes", bytes);
  }

  /** The order of {@link Map#of} changes from run to run. */
  private static Map<String, Object> sorted(Map<String, Object> fields) {
    return new TreeMap<>(fields);
  }
}
