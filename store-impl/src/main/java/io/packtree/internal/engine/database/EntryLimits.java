package io.packtree.internal.engine.database;

import io.packtree.internal.engine.dictionary.Dictionary;
import org.jspecify.annotations.Nullable;

/** The largest key and value that a database takes. */
public final class EntryLimits {
  public static final int MAX_KEY_BYTES = 1 << 20;
  public static final int MAX_VALUE_BYTES = Dictionary.LONGEST_VALUE_BYTES;

  private EntryLimits() {}

  /** Throws {@link IllegalArgumentException} for an entry that is too large to store. */
  public static void check(byte[] key, byte @Nullable [] value) {
    check(key, value == null ? 0 : value.length);
  }

  /** The same by the length of the value. */
  public static void check(byte[] key, int valueBytes) {
    if (key.length > MAX_KEY_BYTES) {
      throw tooLarge("key", key.length, MAX_KEY_BYTES);
    }
    if (valueBytes > MAX_VALUE_BYTES) {
      throw tooLarge("value", valueBytes, MAX_VALUE_BYTES);
    }
  }

  private static IllegalArgumentException tooLarge(String part, int length, int limit) {
    return new IllegalArgumentException(
        "A %s of %d bytes exceeds PackTree's limit of %d MiB. Use a smaller %s."
            .formatted(part, length, limit >> 20, part));
  }
}
