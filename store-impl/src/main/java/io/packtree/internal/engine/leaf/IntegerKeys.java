package io.packtree.internal.engine.leaf;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.bytes.PackedBits;
import io.packtree.internal.engine.bytes.Varint;
import io.packtree.internal.engine.entry.Entries;
import org.jspecify.annotations.Nullable;

/**
 * Integer or Long keys within 2^32 of the first: that one as an unsigned varint, then the others'
 * offsets from it in a codec's block.
 */
public final class IntegerKeys extends KeyFormat {
  private final Codec codec;
  private final int keyLength;
  private final long keyMask;

  IntegerKeys(int tag, Codec codec, int keyLength) {
    super(tag, codec.blockSize());
    this.codec = codec;
    this.keyLength = keyLength;
    this.keyMask = PackedBits.mask(Byte.SIZE * keyLength);
  }

  /** Whether one block can hold both of two ascending keys. */
  static boolean areClose(long low, long high) {
    return (high - low) >>> Integer.SIZE == 0;
  }

  @Override
  Codec codec() {
    return codec;
  }

  @Override
  public int keyLength(byte[] bytes, int at) {
    return keyLength;
  }

  private long unsigned(byte[] key, int at) {
    return ByteArrays.number(key, at, keyLength) & keyMask;
  }

  @Override
  public long firstNumber(byte[] bytes, int at) {
    long first = Varint.read(bytes, at);
    return keyLength == Integer.BYTES ? (int) first : first;
  }

  @Override
  int encode(Entries entries, int from, int count, byte[] out, int at) {
    Scratch scratch = Scratch.get();
    long[] keys = scratch.numbers;
    entries.numbers(Entries.Part.KEY, from, count, 0, keyLength, keys);
    for (int i = 0; i < count; i++) {
      scratch.offsets[i] = (int) (keys[i] - keys[0]);
    }
    return encode(keys[0] & keyMask, scratch.offsets, count, out, at);
  }

  private int encode(long first, int[] offsets, int count, byte[] out, int at) {
    int blockAt = Varint.write(out, at, first);
    return blockAt + codec.encode(offsets, count, out, blockAt);
  }

  /** Fills in each key's unsigned distance from the first, and returns the first. */
  public long decodeOffsets(byte[] bytes, int at, int count, int[] offsets) {
    long first = Varint.read(bytes, at);
    codec.decode(bytes, at + Varint.size(first), count, 0, offsets);
    return first;
  }

  /** Adds up keys of one sign, given their {@link #firstNumber}. */
  public void addTo(WideSum sum, long first, byte[] bytes, int at, int count) {
    sum.addProduct(first, count);
    sum.add(codec.sum(bytes, at + Varint.size(first & keyMask), count, 0));
  }

  @Override
  void decode(byte[] bytes, int at, int count, Entries out, int from) {
    int[] offsets = Scratch.get().offsets;
    long first = decodeOffsets(bytes, at, count, offsets);
    int rowsAt = out.placeRows(from, count, Entries.Part.KEY, keyLength);
    for (int i = 0; i < count; i++) {
      long key = first + Integer.toUnsignedLong(offsets[i]);
      ByteArrays.putNumber(out.data(), rowsAt + i * keyLength, keyLength, key);
    }
  }

  byte[] key(long number) {
    byte[] key = new byte[keyLength];
    ByteArrays.putNumber(key, 0, keyLength, number);
    return key;
  }

  @Override
  byte[] firstKey(byte[] bytes, int at, int count) {
    return key(Varint.read(bytes, at));
  }

  @Override
  byte[] lastKey(byte[] bytes, int at, int count) {
    int[] offsets = Scratch.get().offsets;
    return key(
        decodeOffsets(bytes, at, count, offsets) + Integer.toUnsignedLong(offsets[count - 1]));
  }

  @Override
  int searchFitting(byte[] bytes, int at, int count, int limit, byte[] key) {
    long first = Varint.read(bytes, at);
    long number = unsigned(key, 0);
    if (Long.compareUnsigned(number, first) <= 0) {
      return number == first ? 0 : ~0;
    }
    if (limit == 1 || !areClose(first, number)) {
      return ~limit;
    }
    return codec.search(bytes, at + Varint.size(first), count, 0, (int) (number - first));
  }

  @Override
  int insert(
      byte[] bytes,
      int at,
      int length,
      int count,
      int index,
      byte[] key,
      byte @Nullable [] last,
      byte[] out,
      int outAt) {
    long number = unsigned(key, 0);
    if (index == 0) {
      return insertFirst(bytes, at, count, number, out, outAt);
    }
    long first = Varint.read(bytes, at);
    if (!areClose(first, number)) {
      return DECLINED;
    }
    System.arraycopy(bytes, at, out, outAt, length);
    int blockAt = outAt + Varint.size(first);
    int blockLength = length - Varint.size(first);
    int offset = (int) (number - first);
    return blockAt
        + (last == null
            ? codec.insert(out, blockAt, blockLength, count, 0, index, offset)
            : codec.append(
                out, blockAt, blockLength, count, 0, (int) (unsigned(last, 0) - first), offset));
  }

  private int insertFirst(byte[] bytes, int at, int count, long number, byte[] out, int outAt) {
    int[] offsets = Scratch.get().offsets;
    long oldFirst = decodeOffsets(bytes, at, count, offsets);
    if (!areClose(number, oldFirst + Integer.toUnsignedLong(offsets[count - 1]))) {
      return DECLINED;
    }
    for (int i = count; i > 0; i--) {
      offsets[i] = offsets[i - 1] + (int) (oldFirst - number);
    }
    return encode(number, offsets, count + 1, out, outAt);
  }

  @Override
  int delete(byte[] bytes, int at, int length, int count, int index, byte[] out, int outAt) {
    if (index == 0) {
      return deleteFirst(bytes, at, count, out, outAt);
    }
    int firstSize = Varint.size(Varint.read(bytes, at));
    System.arraycopy(bytes, at, out, outAt, length);
    int blockAt = outAt + firstSize;
    return blockAt + codec.delete(out, blockAt, length - firstSize, count, 0, index);
  }

  private int deleteFirst(byte[] bytes, int at, int count, byte[] out, int outAt) {
    int[] offsets = Scratch.get().offsets;
    long oldFirst = decodeOffsets(bytes, at, count, offsets);
    int second = offsets[1];
    for (int i = 1; i < count; i++) {
      offsets[i - 1] = offsets[i] - second;
    }
    return encode(oldFirst + Integer.toUnsignedLong(second), offsets, count - 1, out, outAt);
  }

  @Override
  boolean isWellFormed(byte[] bytes, int at, int length, int count) {
    if (!Varint.isWellFormed(bytes, at, at + length)) {
      return false;
    }
    long first = Varint.read(bytes, at);
    int firstSize = Varint.size(first);
    return (first & ~keyMask) == 0
        && codec.isWellFormed(bytes, at + firstSize, length - firstSize, count);
  }
}
