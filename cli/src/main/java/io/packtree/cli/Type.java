package io.packtree.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the bytes of a key or a value stand for, as Kafka's serdes write them. */
enum Type {
  LONG,
  INT,
  DOUBLE,
  STRING,
  /** Kafka's serde writes 36 characters, and others write 16 bytes. */
  UUID,
  HEX;

  private static final int UUID_BYTES = 16;
  private static final int UUID_CHARS = 36;
  private static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  /** Bytes that are not of this type come out in hex. */
  String toText(byte[] bytes) {
    if (this == STRING) {
      return Escapes.readable(bytes);
    }
    Object value = decode(bytes);
    return value == null ? hex(bytes) : value.toString();
  }

  /** A number or a string, or for bytes that are not of this type, an object with their hex. */
  Object toJson(byte[] bytes) {
    Object value = decode(bytes);
    return value == null ? Map.of("hex", hex(bytes)) : value;
  }

  /** Null if the bytes are not of this type. */
  @Nullable Object decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    return switch (this) {
      case LONG -> bytes.length == Long.BYTES ? in.getLong() : null;
      case INT -> bytes.length == Integer.BYTES ? in.getInt() : null;
      case DOUBLE -> bytes.length == Double.BYTES ? in.getDouble() : null;
      case STRING -> {
        String text = new String(bytes, UTF_8);
        yield Arrays.equals(text.getBytes(UTF_8), bytes) ? text : null;
      }
      case UUID -> {
        if (bytes.length == UUID_BYTES) {
          yield new java.util.UUID(in.getLong(), in.getLong()).toString();
        }
        String text = bytes.length == UUID_CHARS ? new String(bytes, ISO_8859_1) : "";
        yield UUID_TEXT.matcher(text).matches() ? text : null;
      }
      case HEX -> hex(bytes);
    };
  }

  private static String hex(byte[] bytes) {
    return "0x" + HexFormat.of().formatHex(bytes);
  }

  /**
   * Takes what {@link #toText} gives.
   *
   * @throws IllegalArgumentException which says why the text is not of this type
   */
  byte[] parse(String text, boolean uuidsAreText) {
    try {
      return switch (this) {
        case LONG -> ByteBuffer.allocate(Long.BYTES).putLong(Long.parseLong(text)).array();
        case INT -> ByteBuffer.allocate(Integer.BYTES).putInt(Integer.parseInt(text)).array();
        case DOUBLE ->
            ByteBuffer.allocate(Double.BYTES).putDouble(Double.parseDouble(text)).array();
        case STRING -> Escapes.parse(text);
        case UUID -> parseUuid(text, uuidsAreText);
        case HEX -> HexFormat.of().parseHex(text.replaceFirst("^0[xX]", ""));
      };
    } catch (IllegalArgumentException e) {
      String reason = this == STRING ? " (" + e.getMessage() + ")" : "";
      throw new IllegalArgumentException("'" + text + "' is not of type " + this + reason, e);
    }
  }

  private static byte[] parseUuid(String text, boolean asText) {
    if (!UUID_TEXT.matcher(text).matches()) {
      throw new IllegalArgumentException();
    }
    return asText
        ? text.toLowerCase(Locale.ROOT).getBytes(UTF_8)
        : HexFormat.of().parseHex(text.replace("-", ""));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
