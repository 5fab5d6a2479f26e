package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.bytes.Varint;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Keys of any length. Each is a record: a header for exactly how many bytes it shares with the one
 * before and how many follow, and those bytes.
 *
 * <p>For plain keys, a header is two varints. Keys that are encoded with {@link KeyCodes} follow a
 * varint for its id, and are so short that most headers take one byte. This class sees only their
 * encoded form.
 */
final class FrontCodedKeys extends KeyFormat {
  // A first byte below 240 is 20 * shared + following.
  private static final int ONE_BYTE_HEADERS = 240;
  private static final int FOLLOWING_IN_ONE_BYTE = 20;

  // Up to 254 it is 240 more than the high byte of 60 * shared + following.
  private static final int TWO_BYTE_HEADERS = 15 << Byte.SIZE;
  private static final int FOLLOWING_IN_TWO_BYTES = 60;

  /** Two varints follow. */
  private static final int LONG_HEADER = 255;

  private final boolean isEncoded;

  FrontCodedKeys(int tag, boolean isEncoded) {
    super(tag, 32);
    this.isEncoded = isEncoded;
  }

  /** A record's header as a number, of which the next three methods give the parts. */
  private long header(byte[] bytes, int record) {
    if (!isEncoded) {
      return (bytes[record] | bytes[record + 1]) >= 0
          ? header(bytes[record], bytes[record + 1], 2)
          : varints(bytes, record, 0);
    }
    int first = bytes[record] & 0xFF;
    if (first < ONE_BYTE_HEADERS) {
      return header(first / FOLLOWING_IN_ONE_BYTE, first % FOLLOWING_IN_ONE_BYTE, 1);
    }
    int both = (first - ONE_BYTE_HEADERS) << Byte.SIZE | (bytes[record + 1] & 0xFF);
    return first == LONG_HEADER
        ? varints(bytes, record, 1)
        : header(both / FOLLOWING_IN_TWO_BYTES, both % FOLLOWING_IN_TWO_BYTES, 2);
  }

  private static int shared(long header) {
    return (int) (header >>> 36);
  }

  private static int following(long header) {
    return (int) (header >>> 8) & ((1 << 28) - 1);
  }

  private static int size(long header) {
    return (int) header & 0xFF;
  }

  private static long header(long shared, long following, int size) {
    return shared << 36 | following << 8 | size;
  }

  private static long varints(byte[] bytes, int record, int skipped) {
    long shared = Varint.read(bytes, record + skipped);
    long following = Varint.read(bytes, record + skipped + Varint.size(shared));
    return header(shared, following, skipped + Varint.size(shared) + Varint.size(following));
  }

  private int writeHeader(int shared, int following, byte[] out, int at) {
    if (isEncoded) {
      if (following < FOLLOWING_IN_ONE_BYTE && shared < ONE_BYTE_HEADERS / FOLLOWING_IN_ONE_BYTE) {
        out[at] = (byte) (shared * FOLLOWING_IN_ONE_BYTE + following);
        return at + 1;
      }
      if (following < FOLLOWING_IN_TWO_BYTES
          && shared < TWO_BYTE_HEADERS / FOLLOWING_IN_TWO_BYTES) {
        int both = shared * FOLLOWING_IN_TWO_BYTES + following;
        out[at] = (byte) (ONE_BYTE_HEADERS + (both >>> Byte.SIZE));
        out[at + 1] = (byte) both;
        return at + 2;
      }
      out[at++] = (byte) LONG_HEADER;
    }
    return Varint.write(out, Varint.write(out, at, shared), following);
  }

  int firstRecord(byte[] bytes, int at) {
    return isEncoded ? at + Varint.size(Varint.read(bytes, at)) : at;
  }

  private static int next(int record, long header) {
    return record + size(header) + following(header);
  }

  /** How many bytes of a record's suffix agree with the key, which has the record's prefix. */
  private static int suffixMatch(byte[] bytes, int record, long header, byte[] key) {
    int at = record + size(header);
    int shared = shared(header);
    int most = Math.min(following(header), key.length - shared);
    int matched = 0;
    while (matched < most && bytes[at + matched] == key[shared + matched]) {
      matched++;
    }
    return matched;
  }

  private int write(int shared, byte[] suffix, int from, int to, byte[] out, int at) {
    return copy(suffix, from, to, out, writeHeader(shared, to - from, out, at));
  }

  private static int copy(byte[] bytes, int from, int to, byte[] out, int at) {
    System.arraycopy(bytes, from, out, at, to - from);
    return at + to - from;
  }

  @Override
  public int keyLength(byte[] bytes, int at) {
    return ANY_LENGTH;
  }

  @Override
  long firstNumber(byte[] bytes, int at) {
    throw new UnsupportedOperationException("Front-coded keys have no one length");
  }

  /** The caller has written the id of encoded keys. */
  @Override
  int encode(Entries entries, int from, int count, byte[] out, int at) {
    for (int i = from; i < from + count; i++) {
      int shared = i == from ? 0 : entries.sharedKeyLength(i - 1, i, 0, Integer.MAX_VALUE);
      int keyAt = entries.at(i, Entries.Part.KEY);
      at = write(shared, entries.data(), keyAt + shared, keyAt + entries.keyLength(i), out, at);
    }
    return at;
  }

  @Override
  void decode(byte[] bytes, int at, int count, Entries out, int from) {
    for (int i = 0, record = firstRecord(bytes, at); i < count; i++) {
      record = decodeRecord(bytes, record, out, from + i);
    }
  }

  /** Places one key after its predecessor has been placed. Returns the next record. */
  int decodeRecord(byte[] bytes, int record, Entries out, int index) {
    long header = header(bytes, record);
    int shared = shared(header);
    int keyAt = out.reserveData(shared + following(header));
    if (shared > 0) {
      System.arraycopy(out.data(), out.at(index - 1, Entries.Part.KEY), out.data(), keyAt, shared);
    }
    System.arraycopy(bytes, record + size(header), out.data(), keyAt + shared, following(header));
    out.place(index, Entries.Part.KEY, keyAt, shared + following(header));
    return next(record, header);
  }

  @Override
  byte[] firstKey(byte[] bytes, int at, int count) {
    return lastKey(bytes, at, 1);
  }

  @Override
  byte[] lastKey(byte[] bytes, int at, int count) {
    byte[] key = {};
    for (int i = 0, record = firstRecord(bytes, at); i < count; i++) {
      long header = header(bytes, record);
      int length = shared(header) + following(header);
      key = key.length == length ? key : Arrays.copyOf(key, length);
      System.arraycopy(bytes, record + size(header), key, shared(header), following(header));
      record = next(record, header);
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
    for (int i = 0, record = firstRecord(bytes, at); i < limit; i++) {
      long header = header(bytes, record);
      if (shared(header) < matched) {
        return ~i;
      }
      if (shared(header) == matched) {
        int more = suffixMatch(bytes, record, header, key);
        matched += more;
        boolean recordEnded = more == following(header);
        if (matched == key.length) {
          return recordEnded ? i : ~i;
        }
        if (!recordEnded
            && Byte.compareUnsigned(bytes[record + size(header) + more], key[matched]) > 0) {
          return ~i;
        }
      }
      record = next(record, header);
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
    int record = last == null ? firstRecord(bytes, at) : end;
    int matched =
        last == null ? 0 : ByteArrays.sharedLength(last, 0, last.length, key, 0, key.length);
    for (int i = 0; i < index && record < end; i++) {
      long header = header(bytes, record);
      matched += shared(header) == matched ? suffixMatch(bytes, record, header, key) : 0;
      record = next(record, header);
    }
    outAt = copy(bytes, at, record, out, outAt);
    outAt = write(matched, key, matched, key.length, out, outAt);
    long header = record < end ? header(bytes, record) : 0;
    if (record < end && shared(header) == matched) {
      int more = suffixMatch(bytes, record, header, key);
      outAt =
          write(
              matched + more,
              bytes,
              record + size(header) + more,
              next(record, header),
              out,
              outAt);
      record = next(record, header);
    }
    return copy(bytes, record, end, out, outAt);
  }

  @Override
  int delete(byte[] bytes, int at, int length, int count, int index, byte[] out, int outAt) {
    int record = firstRecord(bytes, at);
    for (int i = 0; i < index; i++) {
      record = next(record, header(bytes, record));
    }
    outAt = copy(bytes, at, record, out, outAt);
    long header = header(bytes, record);
    int rest = next(record, header);
    long successor = index + 1 < count ? header(bytes, rest) : header;
    int borrowed = shared(successor) - shared(header);
    if (borrowed > 0) {
      outAt = writeHeader(shared(header), borrowed + following(successor), out, outAt);
      outAt = copy(bytes, record + size(header), record + size(header) + borrowed, out, outAt);
      rest += size(successor);
    }
    return copy(bytes, rest, at + length, out, outAt);
  }

  @Override
  boolean isWellFormed(byte[] bytes, int at, int length, int count) {
    int end = at + length;
    if (isEncoded && (!isLength(bytes, at, end) || Varint.read(bytes, at) == KeyCodes.NONE)) {
      return false;
    }
    int record = firstRecord(bytes, at);
    int previousLength = 0;
    for (int i = 0; i < count; i++) {
      if (record >= end || !hasWellFormedHeader(bytes, record, end)) {
        return false;
      }
      long header = header(bytes, record);
      if (shared(header) > previousLength) {
        return false;
      }
      previousLength = shared(header) + following(header);
      record = next(record, header);
    }
    return record == end;
  }

  private boolean hasWellFormedHeader(byte[] bytes, int record, int end) {
    if (isEncoded
        ? bytes[record] != (byte) LONG_HEADER
        : (bytes[record] | bytes[record + 1]) >= 0) {
      return true;
    }
    int at = isEncoded ? record + 1 : record;
    return isLength(bytes, at, end)
        && isLength(bytes, at + Varint.size(Varint.read(bytes, at)), end);
  }

  private static boolean isLength(byte[] bytes, int at, int end) {
    return Varint.isWellFormed(bytes, at, end) && Varint.read(bytes, at) >>> 28 == 0;
  }
}
