package io.packtree.internal.state;

import io.packtree.codecs.Codec;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.kafka.common.config.ConfigException;

/** The {@code packtree.*} settings, checked. Errors name the setting and what it accepts. */
public record Settings(
    Codec codec,
    OptionalLong cacheBytes,
    long checkpointIntervalMs,
    long checkpointMaxAgeMs,
    long iteratorIdleTimeoutMs) {

  private static final String PREFIX = "packtree.";
  private static final String CODEC = PREFIX + "codec";
  private static final String CACHE_BYTES = PREFIX + "cache.bytes";
  private static final String CHECKPOINT_INTERVAL_MS = PREFIX + "checkpoint.interval.ms";
  private static final String CHECKPOINT_MAX_AGE_MS = PREFIX + "checkpoint.max.age.ms";
  private static final String ITERATOR_IDLE_TIMEOUT_MS = PREFIX + "iterator.idle.timeout.ms";
  private static final List<String> NAMES =
      List.of(
          CODEC,
          CACHE_BYTES,
          CHECKPOINT_INTERVAL_MS,
          CHECKPOINT_MAX_AGE_MS,
          ITERATOR_IDLE_TIMEOUT_MS);

  private static final long SMALLEST_CACHE_BYTES = 64 << 10;

  /** Reads an application's properties, of which a store's own settings override some. */
  public static Settings of(Map<String, ?> properties, Map<String, ?> overrides) {
    Map<String, Object> given = new HashMap<>(properties);
    given.putAll(overrides);
    given.keySet().stream().filter(Settings::isMeantForUs).forEach(Settings::checkName);
    return new Settings(
        codec(given.getOrDefault(CODEC, Codec.BP128.label())),
        number(given, CACHE_BYTES, SMALLEST_CACHE_BYTES, "bytes"),
        millis(given, CHECKPOINT_INTERVAL_MS, 0, Duration.ofSeconds(10)),
        millis(given, CHECKPOINT_MAX_AGE_MS, 0, Duration.ofHours(12)),
        millis(given, ITERATOR_IDLE_TIMEOUT_MS, 1, Duration.ofHours(1)));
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
