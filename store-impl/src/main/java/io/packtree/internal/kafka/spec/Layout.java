package io.packtree.internal.kafka.spec;

import io.packtree.internal.engine.entry.Envelope;
import io.packtree.internal.engine.entry.KeyRange;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** How a store's keys are laid out. The labels are stored on disk. */
public enum Layout {
  KEY_VALUE("key-value"),
  EXPIRING("expiring"),
  VERSIONED("versioned"),
  WINDOW("window"),
  DUPLICATE_WINDOW("duplicate-window"),
  TIME_ORDERED_WINDOW("time-ordered window"),
  SESSION("session"),
  TIME_ORDERED_SESSION("time-ordered session");

  private final String label;

  Layout(String label) {
    this.label = label;
  }

  /** That of a stored {@linkplain #kindWith kind}, or null if this release does not know it. */
  public static @Nullable Layout ofKind(String kind) {
    String label = kind.substring(0, Math.max(0, kind.lastIndexOf(' ')));
    return Arrays.stream(values())
        .filter(layout -> layout.label.equals(label))
        .findAny()
        .orElse(null);
  }

  public String label() {
    return label;
  }

  /** State of one kind means nothing to a store of another. */
  String kindWith(ValueFormat format) {
    return label + " " + format;
  }

  public boolean hasWindows() {
    return this != KEY_VALUE && this != EXPIRING && this != VERSIONED;
  }

  /** A session's end is its time, so its value has no timestamp in any format. */
  public boolean hasTimestamps() {
    return this != SESSION && this != TIME_ORDERED_SESSION;
  }

  /** What lies in front of the bytes of the user's serializer. */
  public Envelope envelope(ValueFormat format) {
    return switch (format) {
      case PLAIN -> Envelope.NONE;
      case TIMESTAMPED -> Envelope.TIMESTAMP;
      case HEADERS -> hasTimestamps() ? Envelope.HEADERS_AND_TIMESTAMP : Envelope.HEADERS;
    };
  }

  /** The tree's keys that have values. A time-ordered store keeps its index behind them. */
  public KeyRange rows() {
    return this == TIME_ORDERED_WINDOW || this == TIME_ORDERED_SESSION
        ? new KeyRange(null, new byte[] {(byte) 0xFF})
        : KeyRange.ALL;
  }
}
