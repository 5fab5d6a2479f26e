package io.packtree.internal.kafka.spec;

import java.lang.reflect.Modifier;
import java.util.Arrays;
import org.apache.kafka.streams.processor.StateStore;

/** What the Kafka Streams on the class path can do. One jar serves 3.9 to 4.4. */
public final class KafkaVersion {
  /** From 4.3: stores keep their changelog offsets, and values may carry headers. */
  public static final boolean AT_LEAST_4_3 = storesHave("committedOffset");

  /** From 4.4: transactional stores and isolation levels. */
  public static final boolean AT_LEAST_4_4 = storesHave("approximateNumUncommittedBytes");

  /**
   * Whether a restore skips the expired part of a changelog, for stores that tell their retention.
   */
  public static final boolean ASKS_FOR_RETENTION =
      has("org.apache.kafka.streams.state.internals.WithRetentionPeriod");

  private KafkaVersion() {}

  private static boolean has(String type) {
    try {
      return Modifier.isPublic(
          Class.forName(type, false, StateStore.class.getClassLoader()).getModifiers());
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  private static boolean storesHave(String method) {
    return Arrays.stream(StateStore.class.getMethods()).anyMatch(m -> m.getName().equals(method));
  }

  public static void requireHeaders() {
    if (!AT_LEAST_4_3) {
      throw new UnsupportedOperationException(
          "Stores with headers need Kafka Streams 4.3 or later. Upgrade, or use a timestamped store.");
    }
  }
}
