package io.packtree.internal.engine.entry;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.bytes.ByteArrays;
import java.util.Arrays;

/**
 * A list of entries in two arrays: the form in which data moves in bulk. Keys are plain, and a
 * value that is compressed stays so.
 */
public final class Entries {
  /** Stands for a deletion where a value is expected. Compared by identity. */
  @SuppressWarnings("MutablePublicArray") // It has no elements to change.
  public static final byte[] TOMBSTONE = new byte[0];

  /** Stands for a deletion where the length of a value is expected. */
  public static final int TOMBSTONE_LENGTH = -1;

  /** Added to the length of a compressed value, which so never suits columns. */
  private static final int COMPRESSED = 1 << 30;

  /** Values up to this length are never compressed, and do better as columns. */
  public static final int LONGEST_SHORT_VALUE = 32;

  private static final int FIELDS = 4;

  /** An entry's slot holds the place and length of its key, then those of its value. */
  public enum Part {
    KEY(0),
    VALUE(2);

    private final int field;

    Part(int field) {
      this.field = field;
    }
  }

  private byte[] data = new byte[0];
  private int dataLength;
  private int[] slots = new int[0];
  private int size;

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  /** The bytes of all keys and values. */
  public int dataLength() {
    return dataLength;
  }

  /** Sets the room exactly; it must hold what is there. Otherwise room grows as needed. */
  public void resize(int entries, int dataBytes) {
    data = Arrays.copyOf(data, dataBytes);
    slots = Arrays.copyOf(slots, FIELDS * entries);
  }

  public void clear() {
    size = 0;
    dataLength = 0;
  }

  public void add(byte[] key, byte[] value) {
    add(key, value, false);
  }

  public void add(byte[] key, byte[] value, boolean isCompressed) {
    add(key, 0, key.length, value, 0, markedLength(value, isCompressed));
  }

  /** Gives an entry another value, which is the start of an array. */
  public void setValue(int index, byte[] value, int length, boolean isCompressed) {
    int at = length <= valueLength(index) ? valueAt(index) : reserveData(length);
    System.arraycopy(value, 0, data, at, length);
    place(index, Part.VALUE, at, length + (isCompressed ? COMPRESSED : 0));
  }

  public void setTombstone(int index) {
    place(index, Part.VALUE, 0, TOMBSTONE_LENGTH);
  }

  /** A value's length with a mark if it is compressed or a tombstone. */
  public static int markedLength(byte[] value, boolean isCompressed) {
    return value == TOMBSTONE ? TOMBSTONE_LENGTH : value.length + (isCompressed ? COMPRESSED : 0);
  }

  /** The bytes that a value with this {@link #markedLength} takes. */
  public static int bytesOf(int markedLength) {
    return Math.max(0, markedLength) & ~COMPRESSED;
  }

  public static boolean marksCompressed(int markedLength) {
    return markedLength >= COMPRESSED;
  }

  public void add(Entries from, int index) {
    int[] slot = from.slots;
    int at = FIELDS * index;
    add(from.data, slot[at], slot[at + 1], from.data, slot[at + 2], slot[at + 3]);
  }

  /** Adds all of another list in one copy. */
  public void addAll(Entries other) {
    int shift = reserveData(other.dataLength);
    System.arraycopy(other.data, 0, data, shift, other.dataLength);
    int first = FIELDS * reserveSlots(other.size);
    for (int i = 0; i < FIELDS * other.size; i += 2) {
      slots[first + i] = other.slots[i] + shift;
      slots[first + i + 1] = other.slots[i + 1];
    }
  }

  /** Whether no value is long, and no key longer than this. */
  public boolean hasOnlyShortEntries(int longestKey) {
    int excess = 0;
    for (int i = 0; i < FIELDS * size; i += FIELDS) {
      excess |= (longestKey - slots[i + 1]) | (LONGEST_SHORT_VALUE - slots[i + 3]);
    }
    return excess >= 0;
  }

  /** Adds a key and the value that follows it, which has this {@link #markedLength}. */
  public void add(byte[] bytes, int keyAt, int keyLength, int valueLength) {
    add(bytes, keyAt, keyLength, bytes, keyAt + keyLength, valueLength);
  }

  private void add(
      byte[] key, int keyAt, int keyLength, byte[] value, int valueAt, int valueLength) {
    int valueBytes = bytesOf(valueLength);
    int at = reserveData(keyLength + valueBytes);
    copy(key, keyAt, at, keyLength);
    copy(value, valueAt, at + keyLength, valueBytes);
    int slot = FIELDS * reserveSlots(1);
    slots[slot] = at;
    slots[slot + 1] = keyLength;
    slots[slot + 2] = at + keyLength;
    slots[slot + 3] = valueLength;
  }

  /** Numbers and timestamped numbers are too short to be worth a call to {@code arraycopy}. */
  private void copy(byte[] from, int fromAt, int at, int length) {
    if (length >= Long.BYTES && length <= 2 * Long.BYTES) {
      ByteArrays.putWord(data, at, ByteArrays.word(from, fromAt));
      ByteArrays.putWord(
          data, at + length - Long.BYTES, ByteArrays.word(from, fromAt + length - Long.BYTES));
    } else {
      System.arraycopy(from, fromAt, data, at, length);
    }
  }

  /** Returns the place of new room in {@link #data}, which may be a new array afterwards. */
  public int reserveData(int length) {
    if (length > data.length - dataLength) {
      data = Arrays.copyOf(data, Math.max(dataLength + length, 2 * data.length));
    }
    dataLength += length;
    return dataLength - length;
  }

  /** Returns the index of the first of some new entries, whose parts the caller must place. */
  public int reserveSlots(int count) {
    if (FIELDS * (size + count) > slots.length) {
      slots = Arrays.copyOf(slots, FIELDS * Math.max(size + count, 2 * size));
    }
    size += count;
    return size - count;
  }

  public void place(int index, Part part, int at, int length) {
    slots[FIELDS * index + part.field] = at;
    slots[FIELDS * index + part.field + 1] = length;
  }

  /** Gives an entry its key from the room that was reserved last, and returns the rest of that. */
  public void placeLast(int index, int keyAt, int keyEnd) {
    place(index, Part.KEY, keyAt, keyEnd - keyAt);
    dataLength = keyEnd;
  }

  /** Gives some entries parts of one length, end to end. Returns the place of the first. */
  public int placeRows(int from, int count, Part part, int length) {
    int at = reserveData(count * length);
    for (int i = 0; i < count; i++) {
      place(from + i, part, at + i * length, length);
    }
    return at;
  }

  public void markCompressed(int index) {
    slots[FIELDS * index + 3] |= COMPRESSED;
  }

  public byte[] data() {
    return data;
  }

  public int valueAt(int index) {
    return at(index, Part.VALUE);
  }

  public int at(int index, Part part) {
    return slots[FIELDS * index + part.field];
  }

  public int length(int index, Part part) {
    return slots[FIELDS * index + part.field + 1];
  }

  public int keyAt(int index) {
    return slots[FIELDS * index];
  }

  public int keyLength(int index) {
    return slots[FIELDS * index + 1];
  }

  /** As it is stored. */
  public int valueLength(int index) {
    return length(index, Part.VALUE) - (isCompressed(index) ? COMPRESSED : 0);
  }

  public boolean isCompressed(int index) {
    return marksCompressed(length(index, Part.VALUE));
  }

  /** Whether the value is compressed, or long enough to be. */
  public boolean hasLongValue(int index) {
    return isLong(length(index, Part.VALUE));
  }

  public static boolean isLong(int valueLength) {
    return valueLength > LONGEST_SHORT_VALUE;
  }

  public boolean isTombstone(int index) {
    return length(index, Part.VALUE) == TOMBSTONE_LENGTH;
  }

  public int entryBytes(int index) {
    return keyLength(index) + Math.max(0, valueLength(index));
  }

  /** How many entries in a row, up to {@code limit}, have a part as long as the first one's. */
  public int countOfEqualLength(int from, int limit, Part part) {
    int length = length(from, part);
    int run = 1;
    while (run < limit && length(from + run, part) == length) {
      run++;
    }
    return run;
  }

  /** Reads the same bytes of some keys or values as numbers. */
  public void numbers(Part part, int from, int count, int offset, int length, long[] numbers) {
    for (int i = 0, slot = FIELDS * from + part.field; i < count; i++, slot += FIELDS) {
      numbers[i] = ByteArrays.number(data, slots[slot] + offset, length);
    }
  }

  public byte[] key(int index) {
    return Arrays.copyOfRange(data, keyAt(index), keyAt(index) + keyLength(index));
  }

  private byte[] value(int index) {
    int at = at(index, Part.VALUE);
    return isTombstone(index) ? TOMBSTONE : Arrays.copyOfRange(data, at, at + valueLength(index));
  }

  /** As it was written. */
  public byte[] value(int index, Decompressor decompressor) {
    return isCompressed(index)
        ? decompressor.decompress(data, valueAt(index), valueAt(index) + valueLength(index))
        : value(index);
  }

  /** The {@linkplain ByteArrays#head head} of a key, less its first bytes. */
  public long keyHead(int index, int skipped) {
    return ByteArrays.head(data, keyAt(index) + skipped, keyLength(index) - skipped);
  }

  /** How many bytes two keys share after the first {@code skipped}, up to {@code limit}. */
  public int sharedKeyLength(int a, int b, int skipped, int limit) {
    return ByteArrays.sharedLength(
        data,
        keyAt(a) + skipped,
        Math.min(limit, keyLength(a) - skipped),
        data,
        keyAt(b) + skipped,
        keyLength(b) - skipped);
  }

  public int compareKey(int index, byte[] key) {
    return ByteArrays.compare(data, keyAt(index), keyLength(index), key, 0, key.length);
  }

  public int compareKey(int index, Entries other, int otherIndex) {
    return ByteArrays.compare(
        data,
        keyAt(index),
        keyLength(index),
        other.data,
        other.keyAt(otherIndex),
        other.keyLength(otherIndex));
  }

  /** In a sorted list, the first index from {@code low} whose key is at least {@code key}. */
  public int lowerBound(int low, int high, byte[] key) {
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (compareKey(middle, key) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
