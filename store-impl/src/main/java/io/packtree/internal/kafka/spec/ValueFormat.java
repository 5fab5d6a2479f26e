package io.packtree.internal.kafka.spec;

import java.util.Arrays;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslWindowParams;
import org.jspecify.annotations.Nullable;

/**
 * What Streams puts around a value. The store keeps the bytes untouched, but Streams asks for the
 * format with {@code instanceof} when it restores, so each needs a store class of its own. The
 * names are stored on disk, and each format can be upgraded to those after it.
 */
public enum ValueFormat {
  PLAIN,
  TIMESTAMPED,
  HEADERS;

  /** That of a stored {@linkplain Layout#kindWith kind}, or null. */
  public static @Nullable ValueFormat ofKind(String kind) {
    return Arrays.stream(values())
        .filter(format -> kind.endsWith(" " + format))
        .findAny()
        .orElse(null);
  }

  @SuppressWarnings("deprecation") // All that versions before 4.3 have.
  public static ValueFormat of(DslKeyValueParams params) {
    if (KafkaVersion.AT_LEAST_4_3) {
      return valueOf(params.dslStoreFormat().name());
    }
    return params.isTimestamped() ? TIMESTAMPED : PLAIN;
  }

  @SuppressWarnings("deprecation") // All that versions before 4.3 have.
  public static ValueFormat of(DslWindowParams params) {
    if (KafkaVersion.AT_LEAST_4_3) {
      return params.dslStoreFormat() == null
          ? TIMESTAMPED
          : valueOf(params.dslStoreFormat().name());
    }
    return params.isTimestamped() ? TIMESTAMPED : PLAIN;
  }

  /** Sessions have no timestamped format: their end is their time. */
  public static ValueFormat of(DslSessionParams params) {
    return KafkaVersion.AT_LEAST_4_3 && params.storeFormat() == DslStoreFormat.HEADERS
        ? HEADERS
        : PLAIN;
  }
}
