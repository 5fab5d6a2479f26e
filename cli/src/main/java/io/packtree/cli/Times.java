package io.packtree.cli;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Epoch milliseconds as ISO 8601 in UTC, and back. */
final class Times implements ITypeConverter<Long> {
  /** Streams' time for "unknown", and for the end of a version that has none. */
  static final long NONE = -1;

  private static final DateTimeFormatter WITH_MILLISECONDS =
      new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

  static @Nullable String format(long timeMs) {
    return timeMs == NONE ? null : WITH_MILLISECONDS.format(Instant.ofEpochMilli(timeMs));
  }

  @Override
  public Long convert(String text) {
    try {
      return text.matches("-?\\d+") ? Long.parseLong(text) : parse(text).toInstant().toEpochMilli();
    } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
      throw new TypeConversionException(
          "write a time as 2026-03-01, 2026-03-01T12:30, 2026-03-01T12:30:00+01:00 or in epoch"
              + " milliseconds");
    }
  }

  private static OffsetDateTime parse(String text) {
    if (!text.contains(":")) {
      return LocalDate.parse(text).atStartOfDay().atOffset(ZoneOffset.UTC);
    }
    TemporalAccessor time =
        DateTimeFormatter.ISO_DATE_TIME.parseBest(
            text.replace(' ', 'T'), OffsetDateTime::from, LocalDateTime::from);
    return time instanceof LocalDateTime local
        ? local.atOffset(ZoneOffset.UTC)
        : (OffsetDateTime) time;
  }
}
