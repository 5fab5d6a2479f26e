package io.packtree.internal.state;

import java.util.Map;

/**
 * What a supplier decides about a store.
 *
 * @param layout how its keys are laid out, such as "key-value"; stored on disk
 * @param overrides its own settings
 */
public record StoreSpec(String name, String layout, ValueFormat format, Map<String, ?> overrides) {
  /** State of one kind means nothing to a store of another. */
  public String kind() {
    return layout + " " + format;
  }

  StoreSpec withFormat(ValueFormat other) {
    return new StoreSpec(name, layout, other, overrides);
  }
}
