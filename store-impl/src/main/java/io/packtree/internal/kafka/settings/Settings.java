package io.packtree.internal.kafka.settings;

import static io.packtree.internal.kafka.settings.SettingNames.CACHE_BYTES;
import static io.packtree.internal.kafka.settings.SettingNames.CHECKPOINT_INTERVAL_MS;
import static io.packtree.internal.kafka.settings.SettingNames.CHECKPOINT_MAX_AGE_MS;
import static io.packtree.internal.kafka.settings.SettingNames.CODEC;
import static io.packtree.internal.kafka.settings.SettingNames.COMMIT_SYNC;
import static io.packtree.internal.kafka.settings.SettingNames.COMPRESS_VALUES;
import static io.packtree.internal.kafka.settings.SettingNames.ITERATOR_IDLE_TIMEOUT_MS;

import io.packtree.codecs.Codec;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@code packtree.*} settings, checked. Errors name the setting and what it accepts. */
public record Settings(
    Codec codec,
    boolean compressValues,
    OptionalLong cacheBytes,
    long checkpointIntervalMs,
    long checkpointMaxAgeMs,
    long iteratorIdleTimeoutMs,
    boolean commitSync) {

  public static final Duration DEFAULT_MAX_AGE = Duration.ofHours(12);

  private static final Logger LOG = LoggerFactory.getLogger(Settings.class);

  private static final List<String> CODECS =
      Arrays.stream(Codec.values()).map(Codec::label).toList();
  private static final List<String> FLAGS = List.of("true", "false");
  private static final long SMALLEST_CACHE_BYTES = 64 << 10;
  private static final long LEAST_OTHER_HEAP_BYTES = 64 << 20;

  /** Reads an application's properties, of which a store's own settings override some. */
  public static Settings of(Map<String, ?> properties, Map<String, ?> overrides) {
    SettingWarnings.ofIgnoredNames(properties.keySet());
    Map<String, Object> given = new HashMap<>(properties);
    given.putAll(overrides);
    given.keySet().stream().filter(SettingNames::hasOurPrefix).forEach(SettingNames::check);
    return read(given);
  }

  private static Settings read(Map<String, Object> given) {
    return new Settings(
        Codec.ofLabel(oneOf(CODECS, CODEC, given.getOrDefault(CODEC, Codec.BP128))),
        flag(COMPRESS_VALUES, given.getOrDefault(COMPRESS_VALUES, true)),
        cacheBytes(given),
        millis(given, CHECKPOINT_INTERVAL_MS, 0, Duration.ofSeconds(10)),
        millis(given, CHECKPOINT_MAX_AGE_MS, 0, DEFAULT_MAX_AGE),
        millis(given, ITERATOR_IDLE_TIMEOUT_MS, 1, Duration.ofHours(1)),
        flag(COMMIT_SYNC, given.getOrDefault(COMMIT_SYNC, true)));
  }

  /**
   * For a store that is opening, on one of Streams' threads. A mistake is logged as well as thrown,
   * since an application that replaces failed threads would otherwise bury it in their errors.
   */
  public static Settings ofStore(
      String store, Map<String, ?> properties, Map<String, ?> overrides) {
    try {
      return of(properties, overrides);
    } catch (ConfigException e) {
      LOG.error(
          "{} Store {} cannot open, on this thread or a new one, until the application is started"
              + " with the setting corrected.",
          String.valueOf(e.getMessage()).replaceFirst("(?<![.?])$", "."),
          store);
      throw e;
    }
  }

  /** Checks one store's own settings, and returns a copy that cannot change. */
  public static Map<String, ?> checkOverrides(Map<String, ?> overrides) {
    overrides.keySet().forEach(SettingNames::check);
    if (overrides.containsKey(CACHE_BYTES)) {
      throw new ConfigException(
          CACHE_BYTES + " is one budget for all stores. Set it in the application's properties.");
    }
    read(new HashMap<>(overrides));
    return Map.copyOf(overrides);
  }

  private static OptionalLong cacheBytes(Map<String, Object> given) {
    if (!given.containsKey(CACHE_BYTES)) {
      return OptionalLong.empty();
    }
    long bytes = Quantity.BYTES.read(CACHE_BYTES, given.get(CACHE_BYTES), SMALLEST_CACHE_BYTES);
    long heapBytes = Runtime.getRuntime().maxMemory();
    long fittingBytes = largestCacheIn(heapBytes);
    if (bytes > fittingBytes) {
      SettingWarnings.ofCacheBeyondHeap(bytes, heapBytes, fittingBytes);
    }
    return OptionalLong.of(Math.min(bytes, fittingBytes));
  }

  /**
   * The cache fills up sooner or later, and Streams and the background work need room beside it.
   */
  private static long largestCacheIn(long heapBytes) {
    return Math.max(heapBytes / 3, Math.min(heapBytes / 4 * 3, heapBytes - LEAST_OTHER_HEAP_BYTES));
  }

  private static long millis(
      Map<String, Object> given, String name, long least, Duration otherwise) {
    return Quantity.MILLISECONDS.read(name, given.getOrDefault(name, otherwise), least);
  }

  private static boolean flag(String name, @Nullable Object value) {
    return Boolean.parseBoolean(oneOf(FLAGS, name, value));
  }

  /** Returns the word that the value spells, in whatever case and with whatever separators. */
  private static String oneOf(List<String> words, String name, @Nullable Object value) {
    String typed = String.valueOf(value);
    Optional<String> nearest = Spelling.nearest(typed, words);
    if (nearest.isPresent() && Spelling.edits(typed, nearest.get()) == 0) {
      return nearest.get();
    }
    int last = words.size() - 1;
    throw new ConfigException(
        name,
        value,
        "it accepts %s or %s%s"
            .formatted(
                String.join(", ", words.subList(0, last)),
                words.get(last),
                nearest.map(word -> ". Did you mean " + word + "?").orElse("")));
  }
}
