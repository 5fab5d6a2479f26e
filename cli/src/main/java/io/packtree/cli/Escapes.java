package io.packtree.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Any bytes as printable ASCII, which can neither steer a terminal nor break a line, and back. */
final class Escapes {
  private static final HexFormat HEX = HexFormat.of();
  private static final Pattern BACKSLASH = Pattern.compile("\\\\(\\\\|x\\p{XDigit}{2})?");
  private static final int PIECE_CHARS = 8192;

  private Escapes() {}

  /** Hands the text on in pieces, since a large value can grow fourfold. */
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

  /** For paths and names, which come from the disk too. */
  static String of(@Nullable Object text) {
    StringBuilder escaped = new StringBuilder();
    write(String.valueOf(text).getBytes(UTF_8), escaped::append);
    return escaped.toString();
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
