package io.packtree.internal.state;

import io.packtree.internal.btree.KeyRange;
import java.util.Arrays;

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

  public static Layout of(StoreSpec spec) {
    return Arrays.stream(values())
        .filter(layout -> layout.label.equals(spec.layout()))
        .findAny()
        .orElseThrow(() -> new IllegalArgumentException("Unknown layout " + spec.layout()));
  }

  /** State of one kind means nothing to a store of another. */
  String kindWith(ValueFormat format) {
    return label + " " + format;
  }

  public boolean hasWindows() {
    return this != KEY_VALUE && this != EXPIRING && this != VERSIONED;
  }

  /** A session's end is its time, so its value has no timestamp in any format. */
  boolean hasTimestamps() {
    return this != SESSION && this != TIME_ORDERED_SESSION;
  }

  /** The tree's keys that have values. A time-ordered store keeps its index behind them. */
  KeyRange rows() {
    return this == TIME_ORDERED_WINDOW || this == TIME_ORDERED_SESSION
        ? new KeyRange(null, new byte[] {(byte) 0xFF})
        : KeyRange.ALL;
  }
}
