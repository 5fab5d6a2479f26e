package io.packtree.internal.leaf;

import java.util.HexFormat;

/** A key or value is not as long as the number that a query takes it for. */
public final class WrongWidthException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int KEY_BYTES_SHOWN = 32;

  private WrongWidthException(String part, int expected, String culprit, long found) {
    super(
        ("The query reads %ss that are %d bytes wide, but %s is %d bytes wide. Use the field that"
                + " matches the store's %s serde.")
            .formatted(part, expected, culprit, found, part));
  }

  public static WrongWidthException ofKey(byte[] key, int expected) {
    return new WrongWidthException("key", expected, describe(key), key.length);
  }

  static WrongWidthException ofValue(byte[] key, int expected, long found) {
    return new WrongWidthException("value", expected, "the value of " + describe(key), found);
  }

  private static String describe(byte[] key) {
    int shown = Math.min(key.length, KEY_BYTES_SHOWN);
    return "key 0x" + HexFormat.of().formatHex(key, 0, shown) + (shown < key.length ? "..." : "");
  }
}
