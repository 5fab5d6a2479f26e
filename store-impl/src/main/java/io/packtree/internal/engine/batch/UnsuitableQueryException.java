package io.packtree.internal.engine.batch;

import java.util.HexFormat;

/** An aggregate asks for what a store does not have, such as numbers of another width. */
public final class UnsuitableQueryException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int KEY_BYTES_SHOWN = 32;

  public UnsuitableQueryException(String message) {
    super(message);
  }

  private static UnsuitableQueryException ofWidth(
      String part, int expected, String culprit, long found) {
    return new UnsuitableQueryException(
        ("The query reads %ss that are %d bytes wide, but %s is %d bytes wide. Use the field that"
                + " matches the store's %s serde.")
            .formatted(part, expected, culprit, found, part));
  }

  public static UnsuitableQueryException ofKey(byte[] key, int expected) {
    return ofWidth("key", expected, describe(key), key.length);
  }

  static UnsuitableQueryException ofValue(byte[] key, int expected, long found) {
    return ofWidth("value", expected, "the value of " + describe(key), found);
  }

  private static String describe(byte[] key) {
    int shown = Math.min(key.length, KEY_BYTES_SHOWN);
    return "key 0x" + HexFormat.of().formatHex(key, 0, shown) + (shown < key.length ? "..." : "");
  }
}
