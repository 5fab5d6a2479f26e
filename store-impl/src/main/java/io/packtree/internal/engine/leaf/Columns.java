package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.bytes.PackedBits;
import io.packtree.internal.engine.entry.Entries;
import org.jspecify.annotations.Nullable;

/**
 * Byte strings of one length, cut into big-endian numbers and stored a column at a time. Each
 * column is bit-packed against a base, without the low bits that all its numbers share, so a row is
 * read or overwritten without touching the others.
 *
 * <pre>
 * u8 row length, u8 bytes in the first column (then 8 a column, and the rest in the last)
 * each column:  u8 width, u8 shift, i64 base
 * each column:  (number - base) >>> shift, packed
 * </pre>
 */
public final class Columns {
  private static final int HEADER_BYTES = 2;
  private static final int DESCRIPTOR_BYTES = 10;

  private Columns() {}

  public static int rowLength(byte[] bytes, int at) {
    return bytes[at];
  }

  /** Where the first column ends within a row. */
  private static int firstEnd(byte[] bytes, int at) {
    return bytes[at + 1];
  }

  private static int nextEnd(int end, int rowLength) {
    return Math.min(end + Long.BYTES, rowLength);
  }

  private static int dataAt(int at, int rowLength, int firstEnd) {
    return at + HEADER_BYTES + DESCRIPTOR_BYTES * (1 + ((rowLength - firstEnd + 7) >>> 3));
  }

  private static int width(byte[] bytes, int descriptor) {
    return bytes[descriptor];
  }

  private static int shift(byte[] bytes, int descriptor) {
    return bytes[descriptor + 1];
  }

  private static long base(byte[] bytes, int descriptor) {
    return ByteArrays.word(bytes, descriptor + 2);
  }

  private static long number(byte[] bytes, int descriptor, int data, int index) {
    long packed = PackedBits.get(bytes, data, index, width(bytes, descriptor));
    return base(bytes, descriptor) + (packed << shift(bytes, descriptor));
  }

  private static boolean fits(byte[] bytes, int descriptor, long number) {
    long representable = PackedBits.mask(width(bytes, descriptor)) << shift(bytes, descriptor);
    return ((number - base(bytes, descriptor)) & ~representable) == 0;
  }

  private static long packed(byte[] bytes, int descriptor, long number) {
    return (number - base(bytes, descriptor)) >>> shift(bytes, descriptor);
  }

  /** Encodes the keys or the values of some entries. Returns the position after the last byte. */
  static int encode(
      Entries entries, Entries.Part part, int from, int count, int firstEnd, byte[] out, int at) {
    int rowLength = entries.length(from, part);
    out[at] = (byte) rowLength;
    out[at + 1] = (byte) firstEnd;
    long[] numbers = Scratch.get().numbers;
    int descriptor = at + HEADER_BYTES;
    int data = dataAt(at, rowLength, firstEnd);
    for (int start = 0, end = firstEnd;
        start < rowLength;
        start = end, end = nextEnd(end, rowLength)) {
      entries.numbers(part, from, count, start, end - start, numbers);
      data = pack(numbers, count, false, out, descriptor, data);
      descriptor += DESCRIPTOR_BYTES;
    }
    return data;
  }

  private static int pack(
      long[] numbers, int count, boolean leaveRoomBelow, byte[] out, int descriptor, int data) {
    long min = numbers[0];
    long max = min;
    long differingBits = 0;
    for (int i = 1; i < count; i++) {
      min = Math.min(min, numbers[i]);
      max = Math.max(max, numbers[i]);
      differingBits |= numbers[i] ^ numbers[0];
    }
    int shift = Long.numberOfTrailingZeros(differingBits) % Long.SIZE;
    long range = (max - min) >>> shift;
    int width = PackedBits.widthOf(range);
    shift = width == Long.SIZE ? 0 : shift;
    boolean lowered = leaveRoomBelow && width < Long.SIZE;
    long base = lowered ? min - ((PackedBits.mask(width) - range + 1) >>> 1 << shift) : min;
    out[descriptor] = (byte) width;
    out[descriptor + 1] = (byte) shift;
    ByteArrays.putWord(out, descriptor + 2, base);
    PackedBits.pack(numbers, count, base, shift, width, out, data);
    return data + PackedBits.bytes(count, width);
  }

  private static void unpack(byte[] bytes, int descriptor, int data, int count, long[] numbers) {
    view(bytes, descriptor, data, count, Scratch.get().column).unpack(numbers);
  }

  private static PackedColumn view(
      byte[] bytes, int descriptor, int data, int count, PackedColumn column) {
    column.moveTo(
        bytes,
        data,
        count,
        width(bytes, descriptor),
        shift(bytes, descriptor),
        base(bytes, descriptor));
    return column;
  }

  static byte[] row(byte[] bytes, int at, int count, int index) {
    int rowLength = rowLength(bytes, at);
    byte[] row = new byte[rowLength];
    int descriptor = at + HEADER_BYTES;
    int data = dataAt(at, rowLength, firstEnd(bytes, at));
    for (int start = 0, end = firstEnd(bytes, at);
        start < rowLength;
        start = end, end = nextEnd(end, rowLength)) {
      ByteArrays.putNumber(row, start, end - start, number(bytes, descriptor, data, index));
      data += PackedBits.bytes(count, width(bytes, descriptor));
      descriptor += DESCRIPTOR_BYTES;
    }
    return row;
  }

  /** Writes all rows end to end. */
  static void decode(byte[] bytes, int at, int count, byte[] out, int outAt) {
    int rowLength = rowLength(bytes, at);
    long[] numbers = Scratch.get().numbers;
    int descriptor = at + HEADER_BYTES;
    int data = dataAt(at, rowLength, firstEnd(bytes, at));
    for (int start = 0, end = firstEnd(bytes, at);
        start < rowLength;
        start = end, end = nextEnd(end, rowLength)) {
      unpack(bytes, descriptor, data, count, numbers);
      for (int i = 0; i < count; i++) {
        ByteArrays.putNumber(out, outAt + i * rowLength + start, end - start, numbers[i]);
      }
      data += PackedBits.bytes(count, width(bytes, descriptor));
      descriptor += DESCRIPTOR_BYTES;
    }
  }

  /**
   * Returns false if a column is too narrow; the row is then partly written and must be replaced.
   */
  static boolean overwrite(byte[] bytes, int at, int count, int index, byte[] row) {
    int descriptor = at + HEADER_BYTES;
    int data = dataAt(at, row.length, firstEnd(bytes, at));
    for (int start = 0, end = firstEnd(bytes, at);
        start < row.length;
        start = end, end = nextEnd(end, row.length)) {
      long number = ByteArrays.number(row, start, end - start);
      if (!fits(bytes, descriptor, number)) {
        return false;
      }
      int width = width(bytes, descriptor);
      PackedBits.set(bytes, data, index, width, packed(bytes, descriptor, number));
      data += PackedBits.bytes(count, width);
      descriptor += DESCRIPTOR_BYTES;
    }
    return true;
  }

  /**
   * Copies the columns with {@code removed} rows (0 or 1) taken out at {@code index} and {@code
   * row}, if any, put there. Returns the position after the last byte.
   */
  static int splice(
      byte[] bytes,
      int at,
      int count,
      int index,
      int removed,
      byte @Nullable [] row,
      byte[] out,
      int outAt) {
    int rowLength = rowLength(bytes, at);
    int added = row == null ? 0 : 1;
    int newCount = count - removed + added;
    int following = count - index - removed;
    int descriptor = at + HEADER_BYTES;
    int data = dataAt(at, rowLength, firstEnd(bytes, at));
    int outData = outAt + data - at;
    System.arraycopy(bytes, at, out, outAt, data - at);
    for (int start = 0, end = firstEnd(bytes, at);
        start < rowLength;
        start = end, end = nextEnd(end, rowLength)) {
      int width = width(bytes, descriptor);
      long number =
          row == null ? base(bytes, descriptor) : ByteArrays.number(row, start, end - start);
      if (fits(bytes, descriptor, number)) {
        System.arraycopy(bytes, data, out, outData, PackedBits.bytes(index, width));
        PackedBits.set(out, outData, index, width, packed(bytes, descriptor, number));
        PackedBits.copy(
            bytes,
            data,
            (index + removed) * width,
            out,
            outData,
            (index + added) * width,
            following * width);
        outData += PackedBits.bytes(newCount, width);
      } else {
        long[] numbers = Scratch.get().numbers;
        unpack(bytes, descriptor, data, count, numbers);
        System.arraycopy(numbers, index + removed, numbers, index + 1, following);
        numbers[index] = number;
        boolean falling = number < base(bytes, descriptor);
        outData = pack(numbers, newCount, falling, out, outAt + descriptor - at, outData);
      }
      data += PackedBits.bytes(count, width);
      descriptor += DESCRIPTOR_BYTES;
    }
    return outData;
  }

  /**
   * Finds a row among the first {@code limit} of sorted rows, narrowing the range a column at a
   * time. Returns its index, or the complement of the place where it belongs.
   */
  static int search(byte[] bytes, int at, int count, int limit, byte[] row) {
    int low = 0;
    int high = limit;
    int descriptor = at + HEADER_BYTES;
    int data = dataAt(at, row.length, firstEnd(bytes, at));
    for (int start = 0, end = firstEnd(bytes, at);
        start < row.length;
        start = end, end = nextEnd(end, row.length)) {
      long number = ByteArrays.number(row, start, end - start);
      low = firstAtLeast(bytes, descriptor, data, low, high, number);
      if (low == high || number(bytes, descriptor, data, low) != number) {
        return ~low;
      }
      if (low + 1 == high || number(bytes, descriptor, data, low + 1) != number) {
        high = low + 1;
      } else if (number != -1) {
        high = firstAtLeast(bytes, descriptor, data, low + 1, high, number + 1);
      }
      data += PackedBits.bytes(count, width(bytes, descriptor));
      descriptor += DESCRIPTOR_BYTES;
    }
    return low;
  }

  private static int firstAtLeast(
      byte[] bytes, int descriptor, int data, int low, int high, long number) {
    int width = width(bytes, descriptor);
    int shift = shift(bytes, descriptor);
    long base = base(bytes, descriptor) ^ Long.MIN_VALUE;
    long target = number ^ Long.MIN_VALUE;
    if (width == 0) {
      return base < target ? high : low;
    }
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (base + (PackedBits.get(bytes, data, middle, width) << shift) < target) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** The byte that every row starts with, or -1 if the descriptors do not tell. */
  public static int firstByte(byte[] bytes, int at) {
    int descriptor = at + HEADER_BYTES;
    int lowerBits = Byte.SIZE * (firstEnd(bytes, at) - 1);
    int width = width(bytes, descriptor);
    int shift = shift(bytes, descriptor);
    long least = base(bytes, descriptor);
    long greatest = least + (PackedBits.mask(width) << shift);
    boolean isShared = width + shift <= lowerBits && least >> lowerBits == greatest >> lowerBits;
    return isShared ? (int) (least >> lowerBits) & 0xFF : -1;
  }

  /** Points {@code column} at the one that ends at a place in a row. Returns its length, or 0. */
  public static int columnEndingAt(
      byte[] bytes, int at, int count, int place, PackedColumn column) {
    int rowLength = rowLength(bytes, at);
    int descriptor = at + HEADER_BYTES;
    int data = dataAt(at, rowLength, firstEnd(bytes, at));
    int start = 0;
    int end = firstEnd(bytes, at);
    for (; end < place; start = end, end = nextEnd(end, rowLength)) {
      data += PackedBits.bytes(count, width(bytes, descriptor));
      descriptor += DESCRIPTOR_BYTES;
    }
    view(bytes, descriptor, data, count, column);
    return end == place ? end - start : 0;
  }

  /** The first column's number in the first row. */
  static long firstNumber(byte[] bytes, int at) {
    int data = dataAt(at, rowLength(bytes, at), firstEnd(bytes, at));
    return number(bytes, at + HEADER_BYTES, data, 0);
  }

  static boolean isWellFormed(byte[] bytes, int at, int length, int count, int maxRowLength) {
    int rowLength = rowLength(bytes, at);
    int firstEnd = firstEnd(bytes, at);
    if (rowLength > maxRowLength || firstEnd < 1 || firstEnd > Math.min(rowLength, Long.BYTES)) {
      return false;
    }
    int data = dataAt(at, rowLength, firstEnd);
    if (data > at + length) {
      return false;
    }
    int end = data;
    for (int descriptor = at + HEADER_BYTES; descriptor < data; descriptor += DESCRIPTOR_BYTES) {
      if (!PackedBits.isWidth(width(bytes, descriptor)) || shift(bytes, descriptor) >>> 6 != 0) {
        return false;
      }
      end += PackedBits.bytes(count, width(bytes, descriptor));
    }
    return end == at + length;
  }
}
