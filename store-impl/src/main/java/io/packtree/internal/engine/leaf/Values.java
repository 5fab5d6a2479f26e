package io.packtree.internal.engine.leaf;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.Entries;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The values of one block, in the first of three forms that suits them: nothing at all if they are
 * empty; {@link Columns} if they are short and of one length; else a zero byte, a u16 for where
 * each starts (with the top bit for a tombstone and the next for a compressed value), and their
 * bytes.
 */
public final class Values {
  static final int MAX_COLUMN_LENGTH = Entries.LONGEST_SHORT_VALUE;

  private static final byte LISTED = 0;
  private static final int TOMBSTONE_BIT = 0x8000;
  private static final int COMPRESSED_BIT = 0x4000;
  private static final byte[] EMPTY = new byte[0];

  private Values() {}

  /** Columns line up with Kafka's formats: odd bytes of headers, a timestamp, then the number. */
  private static int firstColumnLength(int length) {
    return length % Integer.BYTES != 0 ? length % Integer.BYTES : Math.min(length, Long.BYTES);
  }

  private static int slotAt(int at, int index) {
    return at + 1 + Short.BYTES * index;
  }

  private static boolean isTombstone(byte[] bytes, int at, int index) {
    return (ByteArrays.u16(bytes, slotAt(at, index)) & TOMBSTONE_BIT) != 0;
  }

  public static boolean isListedAsCompressed(byte[] bytes, int at, int index) {
    return (ByteArrays.u16(bytes, slotAt(at, index)) & COMPRESSED_BIT) != 0;
  }

  static boolean isCompressed(byte[] bytes, int at, int end, int index) {
    return areListed(bytes, at, end) && isListedAsCompressed(bytes, at, index);
  }

  private static int marks(boolean isTombstone, boolean isCompressed) {
    return isTombstone ? TOMBSTONE_BIT : isCompressed ? COMPRESSED_BIT : 0;
  }

  /** Where a listed value starts; for {@code index == count}, where the last one ends. */
  public static int start(byte[] bytes, int at, int end, int count, int index) {
    return index == count
        ? end
        : slotAt(at, count) + (ByteArrays.u16(bytes, slotAt(at, index)) & (COMPRESSED_BIT - 1));
  }

  /** Whether values of this length can be stored as columns. */
  static boolean suitsColumns(int length) {
    return length >= 0 && length <= MAX_COLUMN_LENGTH;
  }

  static int encode(Entries entries, int from, int count, byte[] out, int at) {
    int length = entries.length(from, Entries.Part.VALUE);
    if (suitsColumns(length)
        && entries.countOfEqualLength(from, count, Entries.Part.VALUE) == count) {
      return length == 0
          ? at
          : Columns.encode(
              entries, Entries.Part.VALUE, from, count, firstColumnLength(length), out, at);
    }
    out[at] = LISTED;
    int dataAt = slotAt(at, count);
    int end = dataAt;
    for (int i = 0; i < count; i++) {
      boolean tombstone = entries.isTombstone(from + i);
      ByteArrays.putU16(
          out, slotAt(at, i), (end - dataAt) | marks(tombstone, entries.isCompressed(from + i)));
      if (!tombstone) {
        length = entries.valueLength(from + i);
        System.arraycopy(
            entries.data(), entries.at(from + i, Entries.Part.VALUE), out, end, length);
        end += length;
      }
    }
    return end;
  }

  static void decode(byte[] bytes, int at, int end, int count, Entries out, int from) {
    if (at == end) {
      out.placeRows(from, count, Entries.Part.VALUE, 0);
    } else if (bytes[at] != LISTED) {
      int rowsAt = out.placeRows(from, count, Entries.Part.VALUE, Columns.rowLength(bytes, at));
      Columns.decode(bytes, at, count, out.data(), rowsAt);
    } else {
      int dataAt = slotAt(at, count);
      int copyAt = out.reserveData(end - dataAt);
      System.arraycopy(bytes, dataAt, out.data(), copyAt, end - dataAt);
      for (int i = 0; i < count; i++) {
        int start = start(bytes, at, end, count, i);
        int length =
            isTombstone(bytes, at, i)
                ? Entries.TOMBSTONE_LENGTH
                : start(bytes, at, end, count, i + 1) - start;
        out.place(from + i, Entries.Part.VALUE, copyAt + start - dataAt, length);
        if (isListedAsCompressed(bytes, at, i)) {
          out.markCompressed(from + i);
        }
      }
    }
  }

  /** As it was written. */
  static byte[] get(
      byte[] bytes, int at, int end, int count, int index, Decompressor decompressor) {
    return isCompressed(bytes, at, end, index)
        ? decompressor.decompress(
            bytes, start(bytes, at, end, count, index), start(bytes, at, end, count, index + 1))
        : get(bytes, at, end, count, index);
  }

  /** As it is stored. */
  static byte[] get(byte[] bytes, int at, int end, int count, int index) {
    if (at == end) {
      return EMPTY;
    }
    if (bytes[at] != LISTED) {
      return Columns.row(bytes, at, count, index);
    }
    return isTombstone(bytes, at, index)
        ? TOMBSTONE
        : Arrays.copyOfRange(
            bytes, start(bytes, at, end, count, index), start(bytes, at, end, count, index + 1));
  }

  public static boolean areColumns(byte[] bytes, int at, int end) {
    return at != end && bytes[at] != LISTED;
  }

  public static boolean haveTombstone(byte[] bytes, int at, int end, int count) {
    int highBytes = 0;
    for (int i = areListed(bytes, at, end) ? 0 : count; i < count; i++) {
      highBytes |= bytes[slotAt(at, i) + 1];
    }
    return ((highBytes << Byte.SIZE) & TOMBSTONE_BIT) != 0;
  }

  public static boolean areListed(byte[] bytes, int at, int end) {
    return at != end && bytes[at] == LISTED;
  }

  /** Whether the block's present form can take the value. */
  static boolean canHold(byte[] bytes, int at, int end, byte[] value) {
    if (at == end) {
      return value.length == 0 && value != TOMBSTONE;
    }
    return bytes[at] == LISTED || Columns.rowLength(bytes, at) == value.length;
  }

  /** Returns false unless the value fits exactly where the old one lies, which is then lost. */
  static boolean overwrite(byte[] bytes, int at, int end, int count, int index, byte[] value) {
    if (value == TOMBSTONE || !canHold(bytes, at, end, value)) {
      return false;
    }
    if (at == end) {
      return true;
    }
    if (bytes[at] != LISTED) {
      return Columns.overwrite(bytes, at, count, index, value);
    }
    int start = start(bytes, at, end, count, index);
    if (isTombstone(bytes, at, index)
        || isListedAsCompressed(bytes, at, index)
        || start + value.length != start(bytes, at, end, count, index + 1)) {
      return false;
    }
    System.arraycopy(value, 0, bytes, start, value.length);
    return true;
  }

  /**
   * Copies the values with {@code removed} of them (0 or 1) taken out at {@code index} and {@code
   * value}, if any, put there. Returns the position after the last byte.
   */
  static int splice(
      byte[] bytes,
      int at,
      int end,
      int count,
      int index,
      int removed,
      byte @Nullable [] value,
      byte[] out,
      int outAt) {
    if (at == end) {
      return outAt;
    }
    if (bytes[at] != LISTED) {
      return Columns.splice(bytes, at, count, index, removed, value, out, outAt);
    }
    int dataAt = slotAt(at, count);
    int cutStart = start(bytes, at, end, count, index);
    int cutEnd = start(bytes, at, end, count, index + removed);
    byte[] inserted = value == null ? EMPTY : value;

    System.arraycopy(bytes, at, out, outAt, slotAt(0, index));
    int slot = slotAt(outAt, index);
    if (value != null) {
      ByteArrays.putU16(out, slot, (cutStart - dataAt) | marks(value == TOMBSTONE, false));
      slot += Short.BYTES;
    }
    int growth = inserted.length - (cutEnd - cutStart);
    for (int i = index + removed; i < count; i++, slot += Short.BYTES) {
      ByteArrays.putU16(out, slot, ByteArrays.u16(bytes, slotAt(at, i)) + growth);
    }

    int insertedAt = slot + cutStart - dataAt;
    System.arraycopy(bytes, dataAt, out, slot, cutStart - dataAt);
    System.arraycopy(inserted, 0, out, insertedAt, inserted.length);
    System.arraycopy(bytes, cutEnd, out, insertedAt + inserted.length, end - cutEnd);
    return insertedAt + inserted.length + end - cutEnd;
  }

  static boolean isWellFormed(byte[] bytes, int at, int end, int count) {
    if (at == end) {
      return true;
    }
    if (bytes[at] != LISTED) {
      return Columns.isWellFormed(bytes, at, end - at, count, MAX_COLUMN_LENGTH);
    }
    if (slotAt(at, count) > end) {
      return false;
    }
    int previous = 0;
    for (int i = 0; i < count; i++) {
      int slot = ByteArrays.u16(bytes, slotAt(at, i));
      if ((slot & (COMPRESSED_BIT - 1)) < previous || slot >= (TOMBSTONE_BIT | COMPRESSED_BIT)) {
        return false;
      }
      previous = slot & (COMPRESSED_BIT - 1);
    }
    return slotAt(at, count) + previous <= end;
  }
}
