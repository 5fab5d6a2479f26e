package io.packtree.examples.demo;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.ByteOrderMark;

/** Turns a file's bytes into text. Compression and encoding are told by content, not by name. */
final class TextFile {
  private static final String GZIP = "1f8b";
  private static final String ZIP = "504b0304";
  private static final String OLD_EXCEL = "d0cf11e0";

  private TextFile() {}

  static BufferedReader decode(InputStream file) throws IOException, BadInputException {
    InputStream in = new BufferedInputStream(file);
    if (firstBytes(in).startsWith(GZIP)) {
      in = new BufferedInputStream(new GZIPInputStream(in));
    }
    String start = firstBytes(in);
    if (start.equals(ZIP) || start.equals(OLD_EXCEL)) {
      throw new BadInputException("this is a workbook or a zip archive. Save or unpack it as CSV.");
    }
    BufferedReader text = new BufferedReader(new InputStreamReader(in, charset(start)));
    text.mark(1);
    if (text.read() != ByteOrderMark.UTF_BOM) {
      text.reset();
    }
    return text;
  }

  /** Old code pages pass as UTF-8: they agree on digits, and anything else is not a number. */
  private static Charset charset(String start) {
    if (start.matches("(fffe|..00).*")) {
      return UTF_16LE;
    }
    return start.matches("(feff|00).*") ? UTF_16BE : UTF_8;
  }

  private static String firstBytes(InputStream in) throws IOException {
    in.mark(4);
    byte[] bytes = in.readNBytes(4);
    in.reset();
    return HexFormat.of().formatHex(bytes);
  }
}
