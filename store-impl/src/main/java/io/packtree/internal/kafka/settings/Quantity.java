package io.packtree.internal.kafka.settings;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** Reads a size or a time as people write it: a whole number, or any number with a unit. */
final class Quantity {
  /** Every unit is a power of 1024, as in {@code -Xmx}, with which a cache must be compared. */
  static final Quantity BYTES =
      new Quantity("bytes", "a size such as 256MB or 1.5GiB")
          .unit(1, "B", "byte", "bytes")
          .unit(1L << 10, "KB", "KiB", "K", "Ki")
          .unit(1L << 20, "MB", "MiB", "M", "Mi")
          .unit(1L << 30, "GB", "GiB", "G", "Gi")
          .unit(1L << 40, "TB", "TiB", "T", "Ti");

  static final Quantity MILLISECONDS =
      new Quantity("milliseconds", "a time such as 500ms, 10s, 5m, 12h or 1d")
          .unit(1, "ms", "millis", "millisecond", "milliseconds")
          .unit(1000, "s", "sec", "secs", "second", "seconds")
          .unit(60_000, "m", "min", "mins", "minute", "minutes")
          .unit(3_600_000, "h", "hr", "hrs", "hour", "hours")
          .unit(86_400_000, "d", "day", "days");

  private static final Pattern NUMBER_AND_UNIT =
      Pattern.compile(
          "\\s*(?<number>[+-]?(?=\\.?\\d)[\\d_]*(?<fraction>\\.\\d+)?)\\s*(?<unit>\\p{L}*)\\s*",
          Pattern.UNICODE_CHARACTER_CLASS);
  private static final BigDecimal LARGEST = BigDecimal.valueOf(Long.MAX_VALUE);

  private final String baseUnit;
  private final String examples;
  private final Map<String, Long> units = new LinkedHashMap<>();

  private Quantity(String baseUnit, String examples) {
    this.baseUnit = baseUnit;
    this.examples = examples;
  }

  private Quantity unit(long worth, String... names) {
    List.of(names).forEach(name -> units.put(name, worth));
    return this;
  }

  /** Returns a setting's value in the base unit. */
  long read(String setting, @Nullable Object value, long least) {
    String text = textOf(value);
    // Away from zero, since a zero means something else than a short time does.
    Optional<BigDecimal> amount = amount(text).map(exact -> exact.setScale(0, RoundingMode.UP));
    if (amount.isEmpty() || amount.get().compareTo(BigDecimal.valueOf(least)) < 0) {
      throw new ConfigException(
          setting,
          value,
          "it accepts %s, or a whole number of %s, and must be at least %s %s%s"
              .formatted(examples, baseUnit, least, baseUnit, suggestion(text)));
    }
    if (amount.get().compareTo(LARGEST) > 0) {
      throw new ConfigException(setting, value, "it accepts at most " + LARGEST + " " + baseUnit);
    }
    return amount.get().longValueExact();
  }

  /** A double such as 1e9 is a whole number, though it does not print as one. */
  private static String textOf(@Nullable Object value) {
    String text = String.valueOf(value).strip();
    try {
      return value instanceof Number
          ? new BigDecimal(text).stripTrailingZeros().toPlainString()
          : text;
    } catch (NumberFormatException notFinite) {
      return text;
    }
  }

  private Optional<BigDecimal> amount(String text) {
    Matcher parts = NUMBER_AND_UNIT.matcher(text);
    try {
      if (!parts.matches()) {
        return this == MILLISECONDS ? Optional.of(millis(Duration.parse(text))) : Optional.empty();
      }
      BigDecimal number = new BigDecimal(parts.group("number").replace("_", ""));
      if (parts.group("unit").isEmpty()) {
        // Whoever writes 1.5 has forgotten the unit, and 10.000 may be ten thousand.
        return parts.group("fraction") == null ? Optional.of(number) : Optional.empty();
      }
      return worthOf(parts.group("unit")).map(BigDecimal::valueOf).map(number::multiply);
    } catch (DateTimeParseException | NumberFormatException e) {
      return Optional.empty();
    }
  }

  private static BigDecimal millis(Duration time) {
    return BigDecimal.valueOf(time.getSeconds(), -3).add(BigDecimal.valueOf(time.getNano(), 6));
  }

  private Optional<Long> worthOf(String unit) {
    return units.keySet().stream().filter(unit::equalsIgnoreCase).findAny().map(units::get);
  }

  /** A unit of one or two letters is as near to many as to any, so it gets no suggestion. */
  private String suggestion(String text) {
    Matcher parts = NUMBER_AND_UNIT.matcher(text);
    if (!parts.matches()) {
      return "";
    }
    String typed = parts.group("unit");
    if (typed.length() <= 2 || worthOf(typed).isPresent()) {
      return "";
    }
    return Spelling.nearest(typed, units.keySet())
        .map(unit -> ". Did you mean " + text.substring(0, parts.start("unit")) + unit + "?")
        .orElse("");
  }
}
