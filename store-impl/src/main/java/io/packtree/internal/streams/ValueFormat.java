package io.packtree.internal.streams;

import org.apache.kafka.streams.state.DslKeyValueParams;

/**
 * What Streams puts around a value. The store keeps the bytes untouched, but Streams asks for the
 * format with {@code instanceof} when it restores, so each needs a store class of its own. The
 * names are stored on disk.
 */
public enum ValueFormat {
  PLAIN,
  TIMESTAMPED,
  HEADERS;

  @SuppressWarnings("deprecation") // All that versions before 4.3 have.
  public static ValueFormat of(DslKeyValueParams params) {
    if (KafkaVersion.AT_LEAST_4_3) {
      return valueOf(params.dslStoreFormat().name());
    }
    return params.isTimestamped() ? TIMESTAMPED : PLAIN;
  }
}
