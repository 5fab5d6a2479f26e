package io.packtree.internal.dictionary;

import static io.packtree.internal.file.MalformedException.require;

import io.packtree.codecs.internal.values.ValueDictionary;
import io.packtree.codecs.internal.values.ValueEncoder;
import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.SidePage;
import io.packtree.internal.file.ByteReader;
import io.packtree.internal.file.ByteWriter;
import io.packtree.internal.file.MalformedException;
import io.packtree.internal.leaf.Varint;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A page against which values are packed, each by itself. It never changes, and its id is never
 * given to another. A packed value is a varint for the id and the {@link Stamp}, a zigzag varint
 * for the time if there is one, and the codes of the rest.
 */
public final class Dictionary implements SidePage {
  public static final byte KIND = 5;

  /** The result of packing a value that is not worth it. */
  static final int NOT_PACKED = -1;

  /** No store takes a longer one. */
  public static final int LONGEST_VALUE_BYTES = 64 << 20;

  private static final int STAMP_BITS = 2;
  private static final int OVERHEAD_BYTES = 48 + Page.HEAP_BYTES;

  /** Unpacking takes time, so packing has to save at least this part of a value. */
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
    long timeMs = Stamp.latestMs(values);
    List<byte[]> rests = new ArrayList<>(values.size());
    for (byte[] value : values) {
      rests.add(Arrays.copyOfRange(value, Stamp.of(value, 0, timeMs).end, value.length));
    }
    return new Dictionary(id, timeMs, ValueDictionary.train(rests, mostBytes));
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

  /**
   * Builds the tables for packing, and returns whether that has added to its {@link #heapBytes}.
   */
  public boolean prepareToPack() {
    return encoder != encoder();
  }

  public void dropTablesForPacking() {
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
   * Packs a {@linkplain Entries#isLong long} value into an array that is at least as long.
   *
   * @return its packed length, or {@link #NOT_PACKED}
   */
  int pack(byte[] value, int from, int to, byte[] out) {
    Stamp stamp = Stamp.of(value, from, timeMs);
    int at = Varint.write(out, 0, (long) id << STAMP_BITS | stamp.code());
    if (stamp != Stamp.NONE) {
      long distance = stamp.timeMs(value, from) - timeMs;
      at = Varint.write(out, at, distance << 1 ^ distance >> 63);
    }
    int limit = to - from - (to - from) / LEAST_SAVING;
    return encoder().pack(value, from + stamp.end, to, out, at, limit);
  }

  /** The dictionary that a packed value needs. */
  public static int idOf(byte[] packed, int from, int to) {
    return (int) (varint(packed, from, to) >>> STAMP_BITS);
  }

  private static long varint(byte[] packed, int at, int to) {
    require(Varint.isWellFormed(packed, at, to), "a packed value is cut short");
    return Varint.read(packed, at);
  }

  /** Throws {@link MalformedException} for bytes that no value was packed to. */
  public byte[] unpack(byte[] packed, int from, int to) {
    long tag = varint(packed, from, to);
    require(tag >>> STAMP_BITS == id, "a dictionary lies in the place of another");
    Stamp stamp = Stamp.ofCode((int) tag & ((1 << STAMP_BITS) - 1));
    int at = from + Varint.size(tag);
    long zigzag = 0;
    if (stamp != Stamp.NONE) {
      zigzag = varint(packed, at, to);
      at += Varint.size(zigzag);
    }
    try {
      int length = codes.unpackedLength(packed, at, to);
      require(length <= LONGEST_VALUE_BYTES, "a packed value is too long");
      byte[] value = new byte[stamp.end + length];
      codes.unpack(packed, at, to, value, stamp.end);
      if (stamp != Stamp.NONE) {
        stamp.writeTo(value, timeMs + (zigzag >>> 1 ^ -(zigzag & 1)));
      }
      return value;
    } catch (IllegalArgumentException e) {
      throw new MalformedException("a packed value is malformed: " + e.getMessage());
    }
  }
}
