package io.packtree.internal.engine.leaf;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Entries;

/**
 * The descriptor of some neighbouring entries within a leaf. A block refers to nothing but
 * dictionaries, so it moves between leaves as plain bytes.
 *
 * <pre>
 * u8 key format, u8 count - 1, u16 bytes of keys, u16 bytes of values, the keys, the values
 * </pre>
 *
 * An entry too large for a leaf is the only one in its page. Its format byte has the top bit set,
 * the two lengths are one u32 for the key, and the value takes the rest of the page.
 */
public final class Block {
  static final int HEADER_BYTES = 6;
  public static final int MAX_COUNT = 256;

  /** More than a block of a full leaf can become in one edit, padding included. */
  static final int MAX_BYTES = 4 * LeafFormat.MAX_CAPACITY_BYTES;

  private static final int OVERSIZE = 0x80;

  private Block() {}

  static KeyFormat keyFormat(byte[] bytes, int at) {
    return KeyFormats.ofTag(bytes[at] & ~OVERSIZE & 0xFF);
  }

  static boolean isOversize(byte[] bytes, int at) {
    return bytes[at] < 0;
  }

  static int count(byte[] bytes, int at) {
    return (bytes[at + 1] & 0xFF) + 1;
  }

  static int keysAt(int at) {
    return at + HEADER_BYTES;
  }

  static int keysLength(byte[] bytes, int at) {
    int low = ByteArrays.u16(bytes, at + 2);
    return isOversize(bytes, at) ? low | ByteArrays.u16(bytes, at + 4) << 16 : low;
  }

  static int valuesAt(byte[] bytes, int at) {
    return keysAt(at) + keysLength(bytes, at);
  }

  static int end(byte[] bytes, int at, int pageLength) {
    return isOversize(bytes, at) ? pageLength : valuesAt(bytes, at) + ByteArrays.u16(bytes, at + 4);
  }

  static void writeHeader(byte[] out, int at, KeyFormat format, int count, int valuesAt, int end) {
    out[at] = (byte) format.tag();
    out[at + 1] = (byte) (count - 1);
    ByteArrays.putU16(out, at + 2, valuesAt - keysAt(at));
    ByteArrays.putU16(out, at + 4, end - valuesAt);
  }

  static void writeOversizeHeader(byte[] out, int at, KeyFormat format, int valuesAt) {
    int keysLength = valuesAt - keysAt(at);
    out[at] = (byte) (format.tag() | OVERSIZE);
    out[at + 1] = 0;
    ByteArrays.putU16(out, at + 2, keysLength);
    ByteArrays.putU16(out, at + 4, keysLength >>> 16);
  }

  /** Appends the block's entries to a list, with their keys as they are stored. */
  static void decode(byte[] bytes, int at, int end, Entries out) {
    int count = count(bytes, at);
    int first = out.reserveSlots(count);
    keyFormat(bytes, at).decode(bytes, keysAt(at), count, out, first);
    Values.decode(bytes, valuesAt(bytes, at), end, count, out, first);
  }

  /** Rules out everything that could make a later access leave the block. Returns its end. */
  static int validate(byte[] bytes, int at, int pageLength) {
    require(at + HEADER_BYTES <= pageLength, "a block is cut short");
    require(KeyFormats.isTag(bytes[at] & ~OVERSIZE & 0xFF), "a block has an unknown key format");
    int keysLength = keysLength(bytes, at);
    require(keysLength >= 0 && keysLength <= pageLength - keysAt(at), "a block's keys overrun it");
    int end = end(bytes, at, pageLength);
    require(end <= pageLength, "a block's values overrun it");
    int count = count(bytes, at);
    require(
        isOversize(bytes, at)
            ? count == 1 && at == Leaf.HEADER_BYTES && keyFormat(bytes, at) != KeyFormats.ENCODED
            : pageLength <= Leaf.MAX_ORDINARY_BYTES,
        "a leaf is too large");
    KeyFormat format = keyFormat(bytes, at);
    require(
        count <= format.maxCount() && format.isWellFormed(bytes, keysAt(at), keysLength, count),
        "a block's keys are malformed");
    require(
        Values.isWellFormed(bytes, valuesAt(bytes, at), end, count),
        "a block's values are malformed");
    return end;
  }
}
