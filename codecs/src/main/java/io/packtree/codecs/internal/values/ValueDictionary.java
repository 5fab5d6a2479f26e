package io.packtree.codecs.internal.values;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The tokens that values are compressed against, and the decoder of the format in {@link Codes}.
 * Immutable and thread-safe.
 *
 * <p>A stored dictionary is the number of tokens in two bytes, lowest first, a byte for the length
 * of each token, and the bytes of each token.
 */
public final class ValueDictionary {
  private static final int COUNT_BYTES = 2;
  private static final int OBJECT_HEADERS_BYTES = 96;

  private final byte[] text;
  private final int[] spans;
  private final int oneByteCodes;

  /** Copies the tokens side by side, so that the frequent ones share cache lines. */
  private ValueDictionary(Tokens tokens) {
    spans = new int[tokens.count()];
    int end = 0;
    for (int token = 0; token < spans.length; token++) {
      spans[token] = Tokens.span(end, tokens.length(token));
      end += tokens.length(token);
    }
    text = new byte[end + Words.CHUNK_BYTES];
    for (int token = 0; token < spans.length; token++) {
      int offset = Tokens.offsetOf(spans[token]);
      System.arraycopy(tokens.text, tokens.offset(token), text, offset, tokens.length(token));
    }
    oneByteCodes = Codes.oneByteCodes(spans.length);
  }

  /**
   * Learns a dictionary from up to 2 MiB of the samples. Equal arguments give equal dictionaries.
   *
   * @param maxStoredBytes the most that {@link #toBytes} may return
   */
  public static ValueDictionary train(List<byte[]> samples, int maxStoredBytes) {
    if (maxStoredBytes < COUNT_BYTES) {
      throw new IllegalArgumentException(
          "No dictionary fits in " + maxStoredBytes + " bytes; allow 2 KiB to 512 KiB");
    }
    return new ValueDictionary(Trainer.train(samples, maxStoredBytes - COUNT_BYTES));
  }

  /**
   * Reads what {@link #toBytes} returned.
   *
   * @throws IllegalArgumentException if the bytes are not a dictionary
   */
  public static ValueDictionary read(byte[] bytes, int from, int to) {
    Objects.checkFromToIndex(from, to, bytes.length);
    int size = to - from;
    int count = size < COUNT_BYTES ? 0 : unsignedShort(bytes, from);
    if (count > Codes.MAX_TOKENS || count > size - COUNT_BYTES) {
      throw damaged("dictionary", "its count of tokens is impossible");
    }
    int[] spans = new int[count];
    int end = COUNT_BYTES + count;
    for (int token = 0; token < count; token++) {
      int length = bytes[from + COUNT_BYTES + token] & 0xFF;
      if (length == 0 || length > Codes.MAX_TOKEN_BYTES) {
        throw damaged("dictionary", "a token has " + length + " bytes");
      }
      spans[token] = Tokens.span(end, length);
      end += length;
    }
    if (end != size) {
      throw damaged("dictionary", "it has " + size + " bytes and its tokens need " + end);
    }
    return new ValueDictionary(new Tokens(Arrays.copyOfRange(bytes, from, to), spans));
  }

  /** Returns the stored form. */
  public byte[] toBytes() {
    int textBytes = text.length - Words.CHUNK_BYTES;
    byte[] bytes = new byte[COUNT_BYTES + spans.length + textBytes];
    bytes[0] = (byte) spans.length;
    bytes[1] = (byte) (spans.length >>> Byte.SIZE);
    for (int token = 0; token < spans.length; token++) {
      bytes[COUNT_BYTES + token] = (byte) Tokens.lengthOf(spans[token]);
    }
    System.arraycopy(text, 0, bytes, COUNT_BYTES + spans.length, textBytes);
    return bytes;
  }

  /** Returns the memory that this dictionary holds, without that of its encoders. */
  public long heapBytes() {
    return OBJECT_HEADERS_BYTES + text.length + (long) Integer.BYTES * spans.length;
  }

  /** Builds the tables that compressing needs. */
  public ValueEncoder encoder() {
    return new ValueEncoder(new Tokens(text, spans));
  }

  /**
   * Returns the length of a compressed value once decompressed.
   *
   * @throws IllegalArgumentException if so few compressed bytes cannot stand for that length
   */
  public int decompressedLength(byte[] compressed, int from, int to) {
    long length = 0;
    int position = from;
    for (int shift = 0; shift < Integer.SIZE && position < to; shift += 7) {
      int current = compressed[position++];
      length |= (current & 0x7FL) << shift;
      if (current >= 0) {
        if (length > Math.min((long) (to - position) * Codes.MAX_RATIO, Integer.MAX_VALUE)) {
          break;
        }
        return (int) length;
      }
    }
    throw damaged("value", "its length is impossible");
  }

  /**
   * Writes the {@link #decompressedLength} bytes of a value at {@code at}, and changes no other
   * byte.
   *
   * @throws IllegalArgumentException if the codes do not make a value of that length
   */
  public void decompress(byte[] compressed, int from, int to, byte[] out, int at) {
    int length = decompressedLength(compressed, from, to);
    Objects.checkFromIndexSize(at, length, out.length);
    int end = at + length;
    int read = from;
    while (compressed[read++] < 0) {}
    int written = at;
    while (read < to) {
      int first = compressed[read] & 0xFF;
      if (first >= Codes.SHORT_LITERAL) {
        long both =
            first == Codes.REPEAT
                ? repeat(compressed, read, to, out, at, written, end)
                : literal(compressed, read, to, out, written, end);
        read += (int) (both >>> Integer.SIZE);
        written += (int) both;
        continue;
      }
      // No branch on the width of the code, which the processor could not predict.
      int wide = (oneByteCodes - 1 - first) >> 31;
      int second = compressed[Math.min(read + 1, to - 1)] & 0xFF;
      int token = first + (wide & (255 * (first - oneByteCodes) + second));
      read += 1 - wide;
      written = copyToken(token, out, written, end);
    }
    if (read != to || written != end) {
      throw damaged("value", "its codes end too soon");
    }
  }

  /**
   * Looks for a long stretch that a value shares with an earlier one, which this dictionary has
   * compressed. Returns null if it finds none.
   *
   * @throws IllegalArgumentException if the earlier value is damaged
   */
  public @Nullable Precedent precedent(
      byte[] compressed, int at, int end, byte[] value, int from, int to) {
    byte[] earlier = new byte[decompressedLength(compressed, at, end)];
    decompress(compressed, at, end, earlier, 0);
    Precedent.Stretch shared = Precedent.sharedStretch(earlier, value, from, to);
    return shared == null
        ? null
        : new Precedent(new Tokens(text, spans), compressed, at, end, shared);
  }

  private int copyToken(int token, byte[] out, int at, int end) {
    if (token >= spans.length) {
      throw damaged("value", "it names a token that its dictionary lacks");
    }
    int offset = Tokens.offsetOf(spans[token]);
    int length = Tokens.lengthOf(spans[token]);
    if (length <= Words.CHUNK_BYTES && end - at >= Words.CHUNK_BYTES) {
      Words.copyChunk(text, offset, out, at); // The next code overwrites the excess.
    } else {
      requireRoom(length, end - at);
      System.arraycopy(text, offset, out, at, length);
    }
    return at + length;
  }

  private static long literal(byte[] compressed, int read, int to, byte[] out, int at, int end) {
    int first = compressed[read] & 0xFF;
    int header = first == Codes.LONG_LITERAL ? 2 : 1;
    requireRoom(header, to - read);
    int length = 1 + (header == 2 ? compressed[read + 1] & 0xFF : first - Codes.SHORT_LITERAL);
    requireRoom(length, Math.min(to - read - header, end - at));
    System.arraycopy(compressed, read + header, out, at, length);
    return (long) (header + length) << Integer.SIZE | length;
  }

  private static long repeat(
      byte[] compressed, int read, int to, byte[] out, int start, int at, int end) {
    requireRoom(Codes.REPEAT_CODE_BYTES, to - read);
    int length = Codes.MIN_REPEAT_BYTES + (compressed[read + 1] & 0xFF);
    int source = at - unsignedShort(compressed, read + 2);
    requireRoom(length, end - at);
    if (source < start || source == at) {
      throw damaged("value", "it repeats bytes that it does not have");
    }
    // A repeat may overlap its source. Each copy then doubles what the next can take.
    for (int copied = 0; copied < length; ) {
      int step = Math.min(length - copied, at + copied - source);
      System.arraycopy(out, source, out, at + copied, step);
      copied += step;
    }
    return (long) Codes.REPEAT_CODE_BYTES << Integer.SIZE | length;
  }

  private static void requireRoom(int needed, int room) {
    if (needed > room) {
      throw damaged("value", "a code passes its end");
    }
  }

  private static int unsignedShort(byte[] in, int at) {
    return (in[at] & 0xFF) | (in[at + 1] & 0xFF) << Byte.SIZE;
  }

  private static IllegalArgumentException damaged(String what, String why) {
    return new IllegalArgumentException("A compressed " + what + " is damaged: " + why);
  }
}
