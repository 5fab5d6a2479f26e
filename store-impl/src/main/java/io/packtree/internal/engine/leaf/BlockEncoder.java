package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.bytes.Varint;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.Entries.Part;
import org.jspecify.annotations.Nullable;

/** Chooses where a block ends and how its keys are stored, from the entries alone. */
final class BlockEncoder {
  /** Fewer keys of one length than this do not pay for a block of their own. */
  private static final int FEWEST_OF_ONE_LENGTH = 16;

  /** Nor do fewer Long keys than this, if the next is too far away to join them. */
  private static final int FEWEST_CLOSE_LONGS = 32;

  private BlockEncoder() {}

  /**
   * Encodes the first of {@code available} entries as one block; its header says how many.
   *
   * @param codes used if they make the keys smaller
   * @param balanced whether to halve a little more than a block, so that both halves have room
   * @return the position after the block
   */
  static int encode(
      LeafFormat format,
      @Nullable KeyCodes codes,
      Entries entries,
      int from,
      int available,
      boolean balanced,
      byte[] out,
      int at) {
    int keyLength = entries.keyLength(from);
    int count =
        entries.countOfEqualLength(from, Math.min(available, 2 * Block.MAX_COUNT), Part.KEY);
    KeyFormat keys = KeyFormats.COLUMNS;
    if (keyLength == 0
        || keyLength > ColumnKeys.MAX_KEY_LENGTH
        || count < Math.min(available, FEWEST_OF_ONE_LENGTH)) {
      keys = KeyFormats.FRONT_CODED;
      count = untilRunOfIntegers(entries, from, available);
    } else if (KeyFormats.isIntegerLength(keyLength)) {
      int close = keyLength == Integer.BYTES ? count : runOfCloseLongs(entries, from, count);
      if (close >= Math.min(count, FEWEST_CLOSE_LONGS)) {
        keys = KeyFormats.integers(format.codec(), keyLength);
        count = close;
      }
    }
    count = withinBytes(format, entries, from, withinCount(count, keys, balanced), keys);
    if (codes != null
        && (keys == KeyFormats.FRONT_CODED || !KeyFormats.isIntegerLength(keyLength))) {
      int tried = Math.min(count, KeyFormats.ENCODED.maxCount());
      double plainBytesAKey = (double) (keys.encode(entries, from, tried, out, at) - at) / tried;
      int encoded =
          withinCount(untilRunOfIntegers(entries, from, available), KeyFormats.ENCODED, balanced);
      encoded = withinBytes(format, entries, from, encoded, KeyFormats.ENCODED);
      int valuesAt = encodeKeys(codes, entries, from, encoded, out, Block.keysAt(at));
      if (valuesAt - Block.keysAt(at) < encoded * plainBytesAKey) {
        int end = Values.encode(entries, from, encoded, out, valuesAt);
        if (end - at <= format.maxBlockBytes()) {
          Block.writeHeader(out, at, KeyFormats.ENCODED, encoded, valuesAt, end);
          return end;
        }
      }
    }
    while (true) {
      int valuesAt = keys.encode(entries, from, count, out, Block.keysAt(at));
      int end = Values.encode(entries, from, count, out, valuesAt);
      if (count == 1 || end - at <= format.maxBlockBytes()) {
        Block.writeHeader(out, at, keys, count, valuesAt, end);
        return end;
      }
      count /= 2;
    }
  }

  private static int encodeKeys(
      KeyCodes codes, Entries entries, int from, int count, byte[] out, int at) {
    Entries encoded = Scratch.get().encodedKeys;
    encoded.clear();
    codes.encodeKeys(entries, from, count, encoded);
    return KeyFormats.ENCODED.encode(encoded, 0, count, out, Varint.write(out, at, codes.id()));
  }

  private static int withinCount(int count, KeyFormat keys, boolean balanced) {
    boolean halved = balanced && count > keys.maxCount() && count < 2 * keys.maxCount();
    return halved ? count / 2 : Math.min(count, keys.maxCount());
  }

  /** Front-coding stops short of Integer or Long keys that can fill blocks of their own. */
  private static int untilRunOfIntegers(Entries entries, int from, int available) {
    int limit = Math.min(available, 2 * KeyFormats.FRONT_CODED.maxCount());
    for (int i = 1; i < limit && i + FEWEST_OF_ONE_LENGTH <= available; i++) {
      if (KeyFormats.isIntegerLength(entries.keyLength(from + i))
          && entries.countOfEqualLength(from + i, FEWEST_OF_ONE_LENGTH, Part.KEY)
              == FEWEST_OF_ONE_LENGTH) {
        return i;
      }
    }
    return limit;
  }

  private static int runOfCloseLongs(Entries entries, int from, int count) {
    long first = entries.keyHead(from, 0);
    if (IntegerKeys.areClose(first, entries.keyHead(from + count - 1, 0))) {
      return count;
    }
    int run = 1;
    while (IntegerKeys.areClose(first, entries.keyHead(from + run, 0))) {
      run++;
    }
    return run;
  }

  /**
   * Limits the bytes that will not be compressed to a quarter of a leaf, so that leaves fill up.
   */
  private static int withinBytes(
      LeafFormat format, Entries entries, int from, int count, KeyFormat keys) {
    int room = format.capacityBytes() / 4;
    for (int i = 0; i < count; i++) {
      room -= entries.hasLongValue(from + i) ? entries.valueLength(from + i) : 0;
      room -= keys instanceof FrontCodedKeys ? entries.keyLength(from + i) / 4 : 0;
      if (room < 0) {
        return Math.max(1, i);
      }
    }
    return count;
  }
}
