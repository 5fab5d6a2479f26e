package io.packtree.internal.engine.leaf;

import io.packtree.codecs.Codec;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The key formats by the tags that blocks store. */
public final class KeyFormats {
  static final FrontCodedKeys FRONT_CODED = new FrontCodedKeys(0, false);
  public static final KeyFormat COLUMNS = new ColumnKeys(1);
  static final FrontCodedKeys ENCODED = new FrontCodedKeys(2, true);

  private static final int INTEGER_TAGS = 32;
  private static final int LONG_TAGS = 64;
  private static final @Nullable KeyFormat[] BY_TAG = new KeyFormat[128];

  static {
    register(FRONT_CODED);
    register(COLUMNS);
    register(ENCODED);
    for (Codec codec : Codec.values()) {
      register(new IntegerKeys(INTEGER_TAGS + codec.id(), codec, Integer.BYTES));
      register(new IntegerKeys(LONG_TAGS + codec.id(), codec, Long.BYTES));
    }
  }

  private KeyFormats() {}

  private static void register(KeyFormat format) {
    BY_TAG[format.tag()] = format;
  }

  public static boolean isIntegerLength(int keyLength) {
    return keyLength == Integer.BYTES || keyLength == Long.BYTES;
  }

  static KeyFormat integers(Codec codec, int keyLength) {
    return ofTag((keyLength == Integer.BYTES ? INTEGER_TAGS : LONG_TAGS) + codec.id());
  }

  static boolean isTag(int tag) {
    return BY_TAG[tag] != null;
  }

  static KeyFormat ofTag(int tag) {
    return Objects.requireNonNull(BY_TAG[tag]);
  }
}
