package io.packtree.internal.leaf;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Keys of any length. Each is a varint for exactly how many bytes it shares with the one before, a
 * varint for how many follow, and those bytes.
 */
final class FrontCodedKeys extends KeyFormat {
  FrontCodedKeys(int tag) {
    super(tag, 32);
  }

  private static int shared(byte[] bytes, int record) {
    return lengthAt(bytes, record);
  }

  private static int suffixLength(byte[] bytes, int record) {
    return lengthAt(bytes, skipLength(bytes, record));
  }

  private static int suffixAt(byte[] bytes, int record) {
    return skipLength(bytes, skipLength(bytes, record));
  }

  private static int next(byte[] bytes, int record) {
    return suffixAt(bytes, record) + suffixLength(bytes, record);
  }

  private static int lengthAt(byte[] bytes, int at) {
    return bytes[at] >= 0 ? bytes[at] : (int) Varint.read(bytes, at);
  }

  private static int skipLength(byte[] bytes, int at) {
    return at + (bytes[at] >= 0 ? 1 : Varint.size(Varint.read(bytes, at)));
  }

  /** How many bytes of a record's suffix agree with the key, which has the record's prefix. */
  private static int suffixMatch(byte[] bytes, int record, byte[] key) {
    int shared = shared(bytes, record);
    return ByteArrays.sharedLength(
        bytes,
        suffixAt(bytes, record),
        suffixLength(bytes, record),
        key,
        shared,
        key.length - shared);
  }

  private static int write(
      int shared, byte[] suffix, int suffixAt, int suffixLength, byte[] out, int at) {
    at = Varint.write(out, Varint.write(out, at, shared), suffixLength);
    return copy(suffix, suffixAt, suffixAt + suffixLength, out, at);
  }

  private static int copy(byte[] bytes, int from, int to, byte[] out, int at) {
    System.arraycopy(bytes, from, out, at, to - from);
    return at + to - from;
  }

  @Override
  int keyLength(byte[] bytes, int at) {
    return ANY_LENGTH;
  }

  @Override
  long firstNumber(byte[] bytes, int at) {
    return ByteArrays.number(bytes, suffixAt(bytes, at), suffixLength(bytes, at));
  }

  @Override
  int encode(Entries entries, int from, int count, byte[] out, int at) {
    for (int i = from; i < from + count; i++) {
      int shared = i == from ? 0 : entries.sharedKeyLength(i - 1, i, 0, Integer.MAX_VALUE);
      int suffixAt = entries.at(i, Entries.Part.KEY) + shared;
      at = write(shared, entries.data(), suffixAt, entries.keyLength(i) - shared, out, at);
    }
    return at;
  }

  @Override
  void decode(byte[] bytes, int at, int count, Entries out, int from) {
    int previousAt = 0;
    for (int i = 0, record = at; i < count; i++, record = next(bytes, record)) {
      int shared = shared(bytes, record);
      int suffixLength = suffixLength(bytes, record);
      int keyAt = out.reserveData(shared + suffixLength);
      System.arraycopy(out.data(), previousAt, out.data(), keyAt, shared);
      System.arraycopy(bytes, suffixAt(bytes, record), out.data(), keyAt + shared, suffixLength);
      out.place(from + i, Entries.Part.KEY, keyAt, shared + suffixLength);
      previousAt = keyAt;
    }
  }

  @Override
  byte[] firstKey(byte[] bytes, int at, int count) {
    return Arrays.copyOfRange(bytes, suffixAt(bytes, at), next(bytes, at));
  }

  @Override
  byte[] lastKey(byte[] bytes, int at, int count) {
    byte[] key = {};
    for (int i = 0, record = at; i < count; i++, record = next(bytes, record)) {
      int shared = shared(bytes, record);
      int suffixLength = suffixLength(bytes, record);
      key = key.length == shared + suffixLength ? key : Arrays.copyOf(key, shared + suffixLength);
      System.arraycopy(bytes, suffixAt(bytes, record), key, shared, suffixLength);
    }
    return key;
  }

  /**
   * Rebuilds no key. A record that shares more with its predecessor than the key does is smaller
   * than the key, and one that shares less is larger; only a tie needs a look at the bytes.
   */
  @Override
  int searchFitting(byte[] bytes, int at, int count, int limit, byte[] key) {
    int matched = 0;
    for (int i = 0, record = at, end; i < limit; i++, record = end) {
      int shared = bytes[record];
      int next = record + 2;
      end = next + bytes[record + 1];
      if ((shared | bytes[record + 1]) < 0) {
        shared = shared(bytes, record);
        next = suffixAt(bytes, record);
        end = next(bytes, record);
      }
      if (shared < matched) {
        return ~i;
      }
      if (shared == matched) {
        while (next < end && matched < key.length && bytes[next] == key[matched]) {
          next++;
          matched++;
        }
        if (matched == key.length) {
          return next == end ? i : ~i;
        }
        if (next < end && (bytes[next] & 0xFF) > (key[matched] & 0xFF)) {
          return ~i;
        }
      }
    }
    return ~limit;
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
    int end = at + length;
    int record = last == null ? at : end;
    int matched =
        last == null ? 0 : ByteArrays.sharedLength(last, 0, last.length, key, 0, key.length);
    for (int i = 0; i < index && record < end; i++, record = next(bytes, record)) {
      matched += shared(bytes, record) == matched ? suffixMatch(bytes, record, key) : 0;
    }
    outAt = copy(bytes, at, record, out, outAt);
    outAt = write(matched, key, matched, key.length - matched, out, outAt);
    if (record < end && shared(bytes, record) == matched) {
      int more = suffixMatch(bytes, record, key);
      int rest = suffixLength(bytes, record) - more;
      outAt = write(matched + more, bytes, suffixAt(bytes, record) + more, rest, out, outAt);
      record = next(bytes, record);
    }
    return copy(bytes, record, end, out, outAt);
  }

  @Override
  int delete(byte[] bytes, int at, int length, int count, int index, byte[] out, int outAt) {
    int record = at;
    for (int i = 0; i < index; i++) {
      record = next(bytes, record);
    }
    outAt = copy(bytes, at, record, out, outAt);
    int following = next(bytes, record);
    int borrowed = index + 1 < count ? shared(bytes, following) - shared(bytes, record) : 0;
    if (borrowed > 0) {
      outAt = Varint.write(out, outAt, shared(bytes, record));
      outAt = Varint.write(out, outAt, (long) borrowed + suffixLength(bytes, following));
      outAt = copy(bytes, suffixAt(bytes, record), suffixAt(bytes, record) + borrowed, out, outAt);
      following = suffixAt(bytes, following);
    }
    return copy(bytes, following, at + length, out, outAt);
  }

  @Override
  boolean isWellFormed(byte[] bytes, int at, int length, int count) {
    int end = at + length;
    int record = at;
    long previousLength = 0;
    for (int i = 0; i < count; i++) {
      if (record + 1 < end
          && (bytes[record] | bytes[record + 1]) >= 0
          && bytes[record] <= previousLength) {
        previousLength = (long) bytes[record] + bytes[record + 1];
        record += 2 + bytes[record + 1];
        continue;
      }
      if (!isLength(bytes, record, end, previousLength)
          || !isLength(bytes, skipLength(bytes, record), end, length)) {
        return false;
      }
      previousLength = (long) shared(bytes, record) + suffixLength(bytes, record);
      record = next(bytes, record);
    }
    return record == end;
  }

  private static boolean isLength(byte[] bytes, int at, int end, long max) {

    return Varint.isWellFormed(bytes, at, end)
        && Long.compareUnsigned(Varint.read(bytes, at), max) <= 0;
  }
}
