package io.packtree.internal.kafka.spec;

import java.util.Map;

/**
 * What a supplier decides about a store.
 *
 * @param overrides its own settings
 * @param timeToLiveMs 0 unless it is an expiring store
 */
public record StoreSpec(
    String name, Layout layout, ValueFormat format, Map<String, ?> overrides, long timeToLiveMs) {
  public StoreSpec(String name, Layout layout, ValueFormat format, Map<String, ?> overrides) {
    this(name, layout, format, overrides, 0);
  }

  public String kind() {
    return layout.kindWith(format);
  }
}
