package io.packtree.internal.engine.dictionary;

import io.packtree.codecs.internal.hope.KeyDictionary;
import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.SidePage;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.Entries.Part;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A dictionary for keys, as a page. Its codes keep the keys' order, so a leaf or a filter is
 * searched with an encoded key. It never changes.
 */
public final class KeyCodes implements SidePage {
  public static final byte KIND = 6;

  /** In the place of an id. */
  public static final int NONE = 0;

  private static final int OVERHEAD_BYTES = 24 + Page.HEAP_BYTES;

  private static final int SCRATCH_BYTES = 8 << 10;
  private static final ThreadLocal<byte[]> SCRATCH =
      ThreadLocal.withInitial(() -> new byte[SCRATCH_BYTES]);

  private final int id;
  private final KeyDictionary codes;

  public KeyCodes(int id, KeyDictionary codes) {
    this.id = id;
    this.codes = codes;
  }

  public static KeyCodes decode(byte[] bytes, int length) {
    ByteReader in = new ByteReader(bytes, 1, length);
    int id = (int) in.varint(Integer.MAX_VALUE);
    try {
      return new KeyCodes(id, KeyDictionary.read(bytes, in.position(), length));
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new MalformedException("a dictionary is malformed: " + e.getMessage());
    }
  }

  @Override
  public ByteBuffer encode() {
    byte[] stored = codes.toBytes();
    return ByteBuffer.wrap(
        new ByteWriter().u8(KIND).varint(id).raw(stored, 0, stored.length).toArray());
  }

  @Override
  public int heapBytes() {
    return OVERHEAD_BYTES + codes.heapBytes();
  }

  public int id() {
    return id;
  }

  public static int idOf(@Nullable KeyCodes codes) {
    return codes == null ? NONE : codes.id;
  }

  private static byte[] roomFor(int length) {
    return length <= SCRATCH_BYTES ? SCRATCH.get() : new byte[length];
  }

  public byte[] encodeKey(byte[] key) {
    byte[] out = roomFor(KeyDictionary.maxEncodedLength(key.length));
    return Arrays.copyOf(out, codes.encode(key, 0, key.length, out, 0));
  }

  /** Takes an entry whose key is encoded. */
  public byte[] decodeKey(Entries entries, int index) {
    int at = entries.at(index, Part.KEY);
    int length = entries.keyLength(index);
    byte[] out = roomFor(KeyDictionary.maxDecodedLength(length));
    return Arrays.copyOf(out, codes.decode(entries.data(), at, at + length, out, 0));
  }

  public byte[] decodeKey(byte[] encoded) {
    byte[] out = roomFor(KeyDictionary.maxDecodedLength(encoded.length));
    return Arrays.copyOf(out, codes.decode(encoded, 0, encoded.length, out, 0));
  }

  /** Adds some entries' keys to a list, encoded and without values. */
  public void encodeKeys(Entries entries, int from, int count, Entries out) {
    int first = out.reserveSlots(count);
    for (int i = 0; i < count; i++) {
      int keyAt = entries.at(from + i, Part.KEY);
      int length = entries.keyLength(from + i);
      int at = out.reserveData(KeyDictionary.maxEncodedLength(length));
      out.placeLast(
          first + i, at, codes.encode(entries.data(), keyAt, keyAt + length, out.data(), at));
    }
  }

  /** Decodes all keys of a list. */
  public void decodeKeys(Entries list) {
    for (int i = 0; i < list.size(); i++) {
      int keyAt = list.at(i, Part.KEY);
      int length = list.keyLength(i);
      int at = list.reserveData(KeyDictionary.maxDecodedLength(length));
      list.placeLast(i, at, codes.decode(list.data(), keyAt, keyAt + length, list.data(), at));
    }
  }
}
