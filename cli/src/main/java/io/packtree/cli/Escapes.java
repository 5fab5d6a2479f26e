package io.packtree.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Any bytes as text that can neither steer a terminal nor break a line, and back. */
final class Escapes {
  private static final HexFormat HEX = HexFormat.of();
  private static final Pattern BACKSLASH = Pattern.compile("\\\\(\\\\|x\\p{XDigit}{2})?");
  private static final int PIECE_CHARS = 8192;

  private Escapes() {}

  /** As printable ASCII. Hands the text on in pieces, since a large value can grow fourfold. */
  static void write(byte[] bytes, Consumer<String> sink) {
    StringBuilder piece = new StringBuilder();
    for (byte b : bytes) {
      if (b == '\\') {
        piece.append("\\\\");
      } else if (b >= ' ' && b <= '~') {
        piece.append((char) b);
      } else {
        piece.append("\\x").append(HEX.toHighHexDigit(b)).append(HEX.toLowHexDigit(b));
      }
      if (piece.length() >= PIECE_CHARS) {
        sink.accept(piece.toString());
        piece.setLength(0);
      }
    }
    sink.accept(piece.toString());
  }

  static String ascii(Object text) {
    StringBuilder escaped = new StringBuilder();
    write(text.toString().getBytes(UTF_8), escaped::append);
    return escaped.toString();
  }

  /** Like {@link #write}, but printable characters beyond ASCII stand for their UTF-8. */
  static String readable(byte[] bytes) {
    StringBuilder escaped = new StringBuilder();
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer piece = CharBuffer.allocate(Math.min(bytes.length, PIECE_CHARS));
    while (in.hasRemaining()) {
      boolean isInvalid = decoder.decode(in, piece.clear(), true).isError();
      escaped.append(message(piece.flip().toString().replace("\\", "\\\\")));
      if (isInvalid) {
        write(new byte[] {in.get()}, escaped::append);
      }
    }
    return escaped.toString();
  }

  /** For what is never read back, and may hold a path, a name or text that is escaped already. */
  static String message(@Nullable Object text) {
    return replaceUnprintable(String.valueOf(text), Escapes::ascii);
  }

  static String replaceUnprintable(String text, UnaryOperator<String> escape) {
    StringBuilder escaped = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); ) {
      int character = text.codePointAt(at);
      if (isPrintable(character)) {
        escaped.appendCodePoint(character);
      } else {
        escaped.append(escape.apply(Character.toString(character)));
      }
      at += Character.charCount(character);
    }
    return escaped.toString();
  }

  /** Format characters are invisible, and some of them reverse the text that follows. */
  private static boolean isPrintable(int character) {
    return switch (Character.getType(character)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR,
          Character.SURROGATE,
          Character.PRIVATE_USE,
          Character.UNASSIGNED ->
          false;
      default -> true;
    };
  }

  /** Characters beyond ASCII stand for their UTF-8. */
  static byte[] parse(String text) {
    // The JVM puts this in the place of what the locale cannot decode.
    if (text.indexOf(0xFFFD) >= 0) {
      throw new IllegalArgumentException("this locale garbles it; write its bytes as \\xNN");
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int end = 0;
    for (Matcher escape = BACKSLASH.matcher(text); escape.find(); end = escape.end()) {
      bytes.writeBytes(text.substring(end, escape.start()).getBytes(UTF_8));
      String code = escape.group(1);
      if (code == null) {
        throw new IllegalArgumentException("a backslash must start \\\\ or \\xNN");
      }
      bytes.write(code.equals("\\") ? '\\' : HexFormat.fromHexDigits(code, 1, 3));
    }
    bytes.writeBytes(text.substring(end).getBytes(UTF_8));
    return bytes.toByteArray();
  }
}
