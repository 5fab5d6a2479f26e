package io.packtree.internal.engine.dictionary;

import static io.packtree.internal.engine.bytes.MalformedException.require;
import static io.packtree.internal.engine.entry.NumberTail.FORM_BITS;

import io.packtree.codecs.internal.values.Precedent;
import io.packtree.codecs.internal.values.ValueDictionary;
import io.packtree.codecs.internal.values.ValueEncoder;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.bytes.Varint;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.SidePage;
import io.packtree.internal.engine.entry.Envelope;
import io.packtree.internal.engine.entry.NumberTail;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A page against which values are compressed, each by itself. It never changes, and its id is never
 * given to another. A compressed value is a varint for the id and the {@link Stamp}, a zigzag
 * varint for the time if there is one, and the codes of the rest. A {@link NumberTail} may follow.
 */
public final class Dictionary implements SidePage {
  public static final byte KIND = 5;

  /** The result of compressing a value that is not worth it. */
  static final int NOT_COMPRESSED = -1;

  /** No store takes a longer one. */
  public static final int LONGEST_VALUE_BYTES = 64 << 20;

  private static final int OVERHEAD_BYTES = 48 + Page.HEAP_BYTES;

  /** Decompressing takes time, so compressing has to save at least this part of a value. */
  private static final int LEAST_SAVING = 8;

  private final int id;
  private final long timeMs;
  private final ValueDictionary codes;

  /** Only the newest dictionary of a store that is being written has one. */
  private volatile @Nullable ValueEncoder encoder;

  private Dictionary(int id, long timeMs, ValueDictionary codes) {
    this.id = id;
    this.timeMs = timeMs;
    this.codes = codes;
  }

  /** Takes {@linkplain Entries#isLong long} values. */
  static Dictionary train(int id, List<byte[]> values, int mostBytes) {

    long timeMs = Stamp.latestMs(values.stream().map(Dictionary::fromItsTime).toList());
    List<byte[]> rests = new ArrayList<>(values.size());
    for (byte[] value : values) {
      int tail = tailOf(value, 0, value.length);
      int from = tail > 0 ? 0 : Stamp.of(value, 0, timeMs).end;
      rests.add(Arrays.copyOfRange(value, from, value.length - tail));
    }
    return new Dictionary(id, timeMs, ValueDictionary.train(rests, mostBytes));
  }

  /** The value, or its tail if that has the timestamp. */
  private static byte[] fromItsTime(byte[] value) {
    int tail = tailOf(value, 0, value.length);
    return tail > Long.BYTES ? Arrays.copyOfRange(value, value.length - tail, value.length) : value;
  }

  public static Dictionary decode(byte[] bytes, int length) {
    ByteReader in = new ByteReader(bytes, 1, length);
    int id = (int) in.varint(Integer.MAX_VALUE);
    long timeMs = in.varint();
    try {
      return new Dictionary(id, timeMs, ValueDictionary.read(bytes, in.position(), length));
    } catch (IllegalArgumentException e) {
      throw new MalformedException("a dictionary is malformed: " + e.getMessage());
    }
  }

  @Override
  public ByteBuffer encode() {
    byte[] stored = codes.toBytes();
    ByteWriter out = new ByteWriter().u8(KIND).varint(id).varint(timeMs);
    return ByteBuffer.wrap(out.raw(stored, 0, stored.length).toArray());
  }

  @Override
  public int heapBytes() {
    ValueEncoder known = encoder;
    return (int) (OVERHEAD_BYTES + codes.heapBytes() + (known == null ? 0 : known.heapBytes()));
  }

  public int id() {
    return id;
  }

  public void dropTablesForCompressing() {
    encoder = null;
  }

  private ValueEncoder encoder() {
    ValueEncoder known = encoder;
    if (known == null) {
      known = codes.encoder();
      encoder = known;
    }
    return known;
  }

  /**
   * Compresses a {@linkplain Entries#isLong long} value into an array that is at least as long.
   *
   * @return its compressed length, or {@link #NOT_COMPRESSED}
   */
  int compress(byte[] value, int from, int to, @Nullable Precedent earlier, byte[] out) {
    int limit = to - from - (to - from) / LEAST_SAVING;
    int tail = tailOf(value, from, to);
    if (tail > 0) {
      return compressWithTail(value, from, to - tail, tail, out, limit);
    }
    Stamp stamp = Stamp.of(value, from, timeMs);
    int at = Varint.write(out, 0, (long) id << FORM_BITS | stamp.code());
    if (stamp != Stamp.NONE) {
      at = Varint.write(out, at, Varint.zigzag(stamp.timeMs(value, from) - timeMs));
    }
    return earlier == null
        ? encoder().compress(value, from + stamp.end, to, out, at, limit)
        : encoder().compress(value, from + stamp.end, to, earlier, out, at, limit);
  }

  /**
   * What a value can copy from an earlier one that is compressed, or null. Throws {@link
   * MalformedException} if that one is damaged.
   */
  public @Nullable Precedent precedent(byte[] earlier, byte[] value, int from, int to) {
    long tag = varint(earlier, 0, earlier.length);
    int form = (int) tag & ((1 << FORM_BITS) - 1);
    if (tag >>> FORM_BITS != id || form == NumberTail.FORM) {
      return null;
    }
    int at = Varint.size(tag);
    at += Stamp.ofCode(form) == Stamp.NONE ? 0 : Varint.size(varint(earlier, at, earlier.length));
    try {
      return codes.precedent(
          earlier, at, earlier.length, value, from + Stamp.of(value, from, timeMs).end, to);
    } catch (IllegalArgumentException e) {
      throw new MalformedException("a compressed value is malformed: " + e.getMessage());
    }
  }

  /**
   * Any bytes that look like headers and a {@link NumberTail} will do. Returns its length, or 0.
   */
  private static int tailOf(byte[] value, int from, int to) {
    long rest = value[from] % 2 == 0 ? to - from - Envelope.HEADERS.lengthIn(value, from, to) : 0;
    return NumberTail.isLength(rest) ? (int) rest : 0;
  }

  private int compressWithTail(
      byte[] value, int from, int tailAt, int tail, byte[] out, int limit) {
    int width = NumberTail.widthOf(tail);
    int at = Varint.write(out, 0, (long) id << FORM_BITS | NumberTail.FORM);
    if (tail > width) {
      at =
          Varint.write(
              out, at, Varint.zigzag(ByteArrays.number(value, tailAt, Long.BYTES) - timeMs));
    }
    at = encoder().compress(value, from, tailAt, out, at, limit - NumberTail.MOST_BYTES);
    return at == NOT_COMPRESSED
        ? NOT_COMPRESSED
        : NumberTail.write(ByteArrays.number(value, tailAt + tail - width, width), tail, out, at);
  }

  /** The dictionary that a compressed value needs. */
  public static int idOf(byte[] compressed, int from, int to) {
    return (int) (varint(compressed, from, to) >>> FORM_BITS);
  }

  private static long varint(byte[] compressed, int at, int to) {
    require(Varint.isWellFormed(compressed, at, to), "a compressed value is cut short");
    return Varint.read(compressed, at);
  }

  /** Throws {@link MalformedException} for bytes that no value was compressed to. */
  public byte[] decompress(byte[] compressed, int from, int to) {
    long tag = varint(compressed, from, to);
    require(tag >>> FORM_BITS == id, "a dictionary lies in the place of another");
    int form = (int) tag & ((1 << FORM_BITS) - 1);
    int at = from + Varint.size(tag);
    if (form == NumberTail.FORM) {
      return decompressWithTail(compressed, from, at, to);
    }
    Stamp stamp = Stamp.ofCode(form);
    if (stamp == Stamp.NONE) {
      return decompressCodes(compressed, at, to, 0, 0);
    }
    long distance = varint(compressed, at, to);
    byte[] value = decompressCodes(compressed, at + Varint.size(distance), to, stamp.end, 0);
    stamp.writeTo(value, timeMs + Varint.fromZigzag(distance));
    return value;
  }

  private byte[] decompressWithTail(byte[] compressed, int from, int at, int to) {
    int tail = NumberTail.lengthIn(compressed, from, to);
    require(
        NumberTail.isLength(tail) && at < NumberTail.start(compressed, to),
        "a compressed value's tail is malformed");
    int width = NumberTail.widthOf(tail);
    int codesEnd = NumberTail.start(compressed, to);
    long distance = tail > width ? varint(compressed, at, codesEnd) : 0;
    byte[] value =
        decompressCodes(
            compressed, tail > width ? at + Varint.size(distance) : at, codesEnd, 0, tail);
    if (tail > width) {
      ByteArrays.putNumber(
          value, value.length - tail, Long.BYTES, timeMs + Varint.fromZigzag(distance));
    }
    ByteArrays.putNumber(value, value.length - width, width, NumberTail.number(compressed, to));
    return value;
  }

  /** Leaves room for so many bytes before and after. */
  private byte[] decompressCodes(byte[] compressed, int at, int to, int before, int after) {
    try {
      int length = codes.decompressedLength(compressed, at, to);
      require(length <= LONGEST_VALUE_BYTES, "a compressed value is too long");
      byte[] value = new byte[before + length + after];
      codes.decompress(compressed, at, to, value, before);
      return value;
    } catch (IllegalArgumentException e) {
      throw new MalformedException("a compressed value is malformed: " + e.getMessage());
    }
  }
}
