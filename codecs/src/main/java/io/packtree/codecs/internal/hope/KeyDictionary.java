package io.packtree.codecs.internal.hope;

import io.packtree.codecs.internal.VarInts;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Compresses keys and keeps their unsigned order: distinct keys give distinct bytes that compare as
 * the keys do. That holds for all byte strings, however unlike the samples.
 *
 * <p>An encoded key is the {@link Codes} of its {@link Intervals}, highest bit first, filled up to
 * a byte with zeros. Each of those codes has a one in it, so the filling is never taken for a code,
 * and a longer key sorts after its prefix.
 *
 * <p>A dictionary never changes, and is thread-safe. Encoding allocates nothing, and decoding only
 * the first time.
 */
public final class KeyDictionary {
  /** What a code stands for. */
  public enum Scheme {
    /** One byte. */
    SINGLE_CHAR,
    /** Two bytes where they are a frequent pair, and otherwise one. */
    DOUBLE_CHAR
  }

  /** Encoding and decoding may overwrite so many bytes after their end, if the array has them. */
  public static final int OVERRUN_BYTES = 8;

  private static final int LONGEST_RUN = 16;
  private static final int MOST_BYTES_A_PAIR = 3;
  private static final int OBJECT_HEADERS_BYTES = 256;

  private final Intervals intervals;
  private final Codes codes;
  private final Encoder encoder;

  /** Most of the memory, and lookups do without it. Threads that race make equal ones. */
  private @Nullable Decoder decoder;

  private KeyDictionary(Intervals intervals, int[] codeLengths) {
    this.intervals = intervals;
    this.codes = new Codes(codeLengths);
    this.encoder = new Encoder(intervals, codes);
  }

  /** The samples should be what will be encoded: whole keys, or the ends of keys. */
  public static KeyDictionary train(List<byte[]> samples, Scheme scheme) {
    Intervals intervals =
        new Intervals(scheme == Scheme.DOUBLE_CHAR ? Trainer.frequentPairs(samples) : new int[0]);
    long[] weights = Trainer.weights(samples, intervals);
    return new KeyDictionary(intervals, CodeLengths.limited(weights, Codes.MOST_BITS));
  }

  /**
   * Returns the stored form.
   *
   * <pre>
   * varint pairs; for each: varint pairs passed over since the one before
   * for each run of up to 16 intervals whose codes have one length: u8 16 * (run - 1) + length - 1
   * </pre>
   */
  public byte[] toBytes() {
    int[] pairs = intervals.pairs();
    byte[] out = new byte[MOST_BYTES_A_PAIR * (1 + pairs.length) + intervals.count()];
    int at = VarInts.write(out, 0, pairs.length);
    int least = 0;
    for (int pair : pairs) {
      at = VarInts.write(out, at, pair - least);
      least = pair + 1;
    }
    for (int first = 0, next = 0; first < intervals.count(); first = next) {
      int limit = Math.min(first + LONGEST_RUN, intervals.count());
      while (next < limit && codes.length(next) == codes.length(first)) {
        next++;
      }
      out[at++] = (byte) ((next - first - 1) << 4 | (codes.length(first) - 1));
    }
    return Arrays.copyOf(out, at);
  }

  /**
   * Reads what {@link #toBytes} returned.
   *
   * @throws IllegalArgumentException or {@link IndexOutOfBoundsException} if it is no dictionary
   */
  public static KeyDictionary read(byte[] bytes, int from, int to) {
    Objects.checkFromToIndex(from, to, bytes.length);
    long cursor = VarInts.read(bytes, from);
    if (Integer.compareUnsigned(VarInts.value(cursor), Intervals.MOST_PAIRS) > 0) {
      throw Codes.damaged("it has too many pairs");
    }
    int[] pairs = new int[VarInts.value(cursor)];
    int least = 0;
    for (int i = 0; i < pairs.length; i++) {
      cursor = VarInts.read(bytes, VarInts.position(cursor));
      if (VarInts.value(cursor) < 0 || VarInts.value(cursor) > 0xFFFF - least) {
        throw Codes.damaged("pair " + i + " is beyond two bytes");
      }
      pairs[i] = least + VarInts.value(cursor);
      least = pairs[i] + 1;
    }
    Intervals intervals = new Intervals(pairs);
    return new KeyDictionary(
        intervals, readLengths(bytes, VarInts.position(cursor), to, intervals.count()));
  }

  private static int[] readLengths(byte[] bytes, int from, int to, int count) {
    int[] lengths = new int[count];
    int filled = 0;
    for (int at = from; at < to; at++) {
      int run = (bytes[at] >> 4 & 0xF) + 1;
      if (run > count - filled) {
        throw Codes.damaged("it has more codes than its " + count + " intervals");
      }
      Arrays.fill(lengths, filled, filled + run, (bytes[at] & 0xF) + 1);
      filled += run;
    }
    if (filled < count) {
      throw Codes.damaged("it has " + filled + " codes for " + count + " intervals");
    }
    return lengths;
  }

  /** The memory that the dictionary holds, which is under 72 KiB. */
  public int heapBytes() {
    Decoder known = decoder;
    return OBJECT_HEADERS_BYTES
        + intervals.heapBytes()
        + codes.heapBytes()
        + encoder.heapBytes()
        + (known == null ? 0 : known.heapBytes());
  }

  /** No key more than doubles. */
  public static int maxEncodedLength(int keyLength) {
    return Math.multiplyExact(keyLength, Codes.MOST_BITS / Byte.SIZE);
  }

  /** No code is shorter than a bit, or stands for more than two bytes. */
  public static int maxDecodedLength(int encodedLength) {
    return Math.multiplyExact(encodedLength, 2 * Byte.SIZE);
  }

  /**
   * Writes a key's encoded form from {@code outAt} on, and returns where it ends. See {@link
   * #OVERRUN_BYTES}.
   */
  public int encode(byte[] key, int from, int to, byte[] out, int outAt) {
    Objects.checkFromToIndex(from, to, key.length);
    return encoder.encode(key, from, to, out, outAt);
  }

  /**
   * Writes the key that was encoded as these bytes from {@code outAt} on, and returns where it
   * ends. See {@link #OVERRUN_BYTES}. Bytes that no key was encoded as give some key.
   *
   * @throws IndexOutOfBoundsException if the key does not fit
   */
  public int decode(byte[] packed, int from, int to, byte[] out, int outAt) {
    Objects.checkFromToIndex(from, to, packed.length);
    Decoder known = decoder;
    if (known == null) {
      known = new Decoder(intervals, codes);
      decoder = known;
    }
    return known.decode(packed, from, to, out, outAt);
  }
}
