package io.packtree.internal.state;

import io.packtree.codecs.Codec;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

  private static final Logger LOG = LoggerFactory.getLogger(Settings.class);

  private static final String PREFIX = "packtree.";
  private static final String CODEC = PREFIX + "codec";
  private static final String COMPRESS_VALUES = PREFIX + "compress.values";
  private static final String CACHE_BYTES = PREFIX + "cache.bytes";
  private static final String CHECKPOINT_INTERVAL_MS = PREFIX + "checkpoint.interval.ms";
  private static final String CHECKPOINT_MAX_AGE_MS = PREFIX + "checkpoint.max.age.ms";
  private static final String ITERATOR_IDLE_TIMEOUT_MS = PREFIX + "iterator.idle.timeout.ms";
  private static final String COMMIT_SYNC = PREFIX + "commit.sync";
  private static final List<String> NAMES =
      List.of(
          CODEC,
          CACHE_BYTES,
          CHECKPOINT_INTERVAL_MS,
          CHECKPOINT_MAX_AGE_MS,
          COMMIT_SYNC,
          COMPRESS_VALUES,
          ITERATOR_IDLE_TIMEOUT_MS);

  private static final long SMALLEST_CACHE_BYTES = 64 << 10;

  /** Reads an application's properties, of which a store's own settings override some. */
  public static Settings of(Map<String, ?> properties, Map<String, ?> overrides) {
    Map<String, Object> given = new HashMap<>(properties);
    given.putAll(overrides);
    given.keySet().stream().filter(Settings::isMeantForUs).forEach(Settings::checkName);
    return new Settings(
        codec(given.getOrDefault(CODEC, Codec.BP128.label())),
        flag(COMPRESS_VALUES, given.getOrDefault(COMPRESS_VALUES, true)),
        cacheBytes(given),
        millis(given, CHECKPOINT_INTERVAL_MS, 0, Duration.ofSeconds(10)),
        millis(given, CHECKPOINT_MAX_AGE_MS, 0, Duration.ofHours(12)),
        millis(given, ITERATOR_IDLE_TIMEOUT_MS, 1, Duration.ofHours(1)),
        flag(COMMIT_SYNC, given.getOrDefault(COMMIT_SYNC, true)));
  }

  /**
   * For a store that is opening, on one of Streams' threads. A mistake is logged as well as thrown,
   * since an application that replaces failed threads would otherwise bury it in their errors.
   */
  static Settings ofStore(StoreSpec store, Map<String, ?> properties) {
    try {
      return of(properties, store.overrides());
    } catch (ConfigException e) {
      LOG.error(
          "{} Store {} cannot open, on this thread or a new one, until the application is started"
              + " with the setting corrected.",
          String.valueOf(e.getMessage()).replaceFirst("\\.?$", "."),
          store.name());
      throw e;
    }
  }

  /** Checks one store's own settings, and returns a copy that cannot change. */
  public static Map<String, ?> checkOverrides(Map<String, ?> overrides) {
    overrides.keySet().forEach(Settings::checkName);
    if (overrides.containsKey(CACHE_BYTES)) {
      throw new ConfigException(
          CACHE_BYTES + " is one budget for all stores. Set it in the application's properties.");
    }
    of(Map.of(), overrides);
    return Map.copyOf(overrides);
  }

  private static boolean isMeantForUs(String name) {
    return name.regionMatches(true, 0, PREFIX, 0, PREFIX.length());
  }

  private static void checkName(String name) {
    if (!NAMES.contains(name)) {
      throw new ConfigException(
          "Unknown setting %s. PackTree's settings are %s."
              .formatted(name, String.join(", ", NAMES)));
    }
  }

  private static Codec codec(Object value) {
    String label = String.valueOf(value).strip();
    List<String> labels = Arrays.stream(Codec.values()).map(Codec::label).toList();
    return Arrays.stream(Codec.values())
        .filter(codec -> codec == value || codec.label().equalsIgnoreCase(label))
        .findAny()
        .orElseThrow(
            () -> new ConfigException(CODEC, value, "it accepts " + String.join(", ", labels)));
  }

  /** The cache fills up sooner or later, and the application needs some of the heap too. */
  private static OptionalLong cacheBytes(Map<String, Object> given) {
    OptionalLong bytes = number(given, CACHE_BYTES, SMALLEST_CACHE_BYTES, "bytes");
    long heapBytes = Runtime.getRuntime().maxMemory();
    if (bytes.orElse(0) > heapBytes / 10 * 9) {
      throw new ConfigException(
          CACHE_BYTES,
          bytes.getAsLong(),
          ("the cache is on the heap, which has %s bytes, and may take nine tenths of it at most."
                  + " Lower the setting, or raise -Xmx")
              .formatted(heapBytes));
    }
    return bytes;
  }

  private static boolean flag(String name, @Nullable Object value) {
    String text = String.valueOf(value).strip();
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new ConfigException(name, value, "it accepts true or false");
    }
    return Boolean.parseBoolean(text);
  }

  private static long millis(
      Map<String, Object> given, String name, long least, Duration otherwise) {
    return number(given, name, least, "milliseconds").orElse(otherwise.toMillis());
  }

  private static OptionalLong number(
      Map<String, Object> given, String name, long least, String unit) {
    if (!given.containsKey(name)) {
      return OptionalLong.empty();
    }
    Object value = given.get(name);
    String accepted = "it accepts a whole number of " + unit + ", at least " + least;
    long number;
    try {
      number = Long.parseLong(String.valueOf(value).strip());
    } catch (NumberFormatException e) {
      throw new ConfigException(name, value, accepted);
    }
    if (number < least) {
      throw new ConfigException(name, value, accepted);
    }
    return OptionalLong.of(number);
  }
}
