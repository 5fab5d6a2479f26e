package io.packtree.internal.kafka.windows;

import io.packtree.internal.kafka.spec.ValueFormat;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.internals.WithRetentionPeriod;

/**
 * The stores again, marked so that a restore skips the expired part of their changelog. The mark is
 * internal to Kafka and recent, so this loads only if {@link KafkaVersion#ASKS_FOR_RETENTION}.
 */
final class RetentionAwareStores {
  private RetentionAwareStores() {}

  static WindowStore<Bytes, byte[]> create(WindowSpec spec) {
    return switch (spec.store().format()) {
      case PLAIN -> new Windows(spec);
      case TIMESTAMPED -> new TimestampedWindows(spec);
      case HEADERS -> new WindowsWithHeaders(spec);
    };
  }

  static SessionStore<Bytes, byte[]> create(SessionSpec spec) {
    return spec.store().format() == ValueFormat.HEADERS
        ? new SessionsWithHeaders(spec)
        : new Sessions(spec);
  }

  private static final class Windows extends PackTreeWindowStore implements WithRetentionPeriod {
    Windows(WindowSpec spec) {
      super(spec);
    }
  }

  private static final class TimestampedWindows extends PackTreeWindowStore.Timestamped
      implements WithRetentionPeriod {
    TimestampedWindows(WindowSpec spec) {
      super(spec);
    }
  }

  private static final class WindowsWithHeaders extends PackTreeWindowStore.WithHeaders
      implements WithRetentionPeriod {
    WindowsWithHeaders(WindowSpec spec) {
      super(spec);
    }
  }

  private static final class Sessions extends PackTreeSessionStore implements WithRetentionPeriod {
    Sessions(SessionSpec spec) {
      super(spec);
    }
  }

  private static final class SessionsWithHeaders extends PackTreeSessionStore.WithHeaders
      implements WithRetentionPeriod {
    SessionsWithHeaders(SessionSpec spec) {
      super(spec);
    }
  }
}
