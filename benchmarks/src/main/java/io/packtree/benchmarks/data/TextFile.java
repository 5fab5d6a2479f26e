package io.packtree.benchmarks.data;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;

/** Reads a user's file: plain or gzipped, in UTF-8 or, with a byte-order mark, in UTF-16. */
final class TextFile {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int GZIP_MAGIC = 0x1F8B;
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  private TextFile() {}

  /** Passes on each line that is not blank, and adds the file and line to any complaint. */
  static void read(Path file, Consumer<String> reader) {
    int number = 0;
    try (InputStream raw = new BufferedInputStream(Files.newInputStream(file));
        BufferedReader lines = decode(unzip(raw))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        number++;
        if (line.indexOf('\0') >= 0) {
          throw new BadInputException("found a zero byte. Save the file as text in UTF-8");
        }
        String text = line.startsWith(BYTE_ORDER_MARK) ? line.substring(1) : line;
        if (!text.isBlank()) {
          reader.accept(text);
        }
      }
    } catch (BadInputException e) {
      throw new BadInputException(file + ", line " + number + ": " + e.getMessage(), e);
    } catch (CharacterCodingException e) {
      throw new BadInputException(file + " is not text in UTF-8. Save it in that encoding", e);
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot read " + file + " (" + e + "). Check that it is a whole, readable file", e);
    }
  }

  private static InputStream unzip(InputStream in) throws IOException {
    return firstTwoBytes(in) == GZIP_MAGIC
        ? new BufferedInputStream(new GZIPInputStream(in, BUFFER_BYTES), BUFFER_BYTES)
        : in;
  }

  private static BufferedReader decode(InputStream in) throws IOException {
    int mark = firstTwoBytes(in);
    Charset charset =
        mark == 0xFEFF || mark == 0xFFFE ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8;
    // A decoder reports bad bytes, where a charset would replace them.
    return new BufferedReader(new InputStreamReader(in, charset.newDecoder()), BUFFER_BYTES);
  }

  private static int firstTwoBytes(InputStream in) throws IOException {
    in.mark(2);
    int bytes = in.read() << 8 | in.read();
    in.reset();
    return bytes;
  }
}
