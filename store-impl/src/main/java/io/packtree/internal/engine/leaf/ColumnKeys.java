package io.packtree.internal.engine.leaf;

import io.packtree.internal.engine.entry.Entries;
import org.jspecify.annotations.Nullable;

/**
 * Keys of one length as {@link Columns}: Long keys too far apart for a codec's 32 bits, UUIDs, and
 * composite keys. The columns are cut from the end, where such keys have their time.
 */
final class ColumnKeys extends KeyFormat {
  static final int MAX_KEY_LENGTH = 64;

  ColumnKeys(int tag) {
    super(tag, 128);
  }

  private static int firstColumnLength(int keyLength) {
    return (keyLength - 1) % Long.BYTES + 1;
  }

  @Override
  public int keyLength(byte[] bytes, int at) {
    return Columns.rowLength(bytes, at);
  }

  @Override
  long firstNumber(byte[] bytes, int at) {
    return Columns.firstNumber(bytes, at);
  }

  @Override
  int encode(Entries entries, int from, int count, byte[] out, int at) {
    int firstEnd = firstColumnLength(entries.keyLength(from));
    return Columns.encode(entries, Entries.Part.KEY, from, count, firstEnd, out, at);
  }

  @Override
  void decode(byte[] bytes, int at, int count, Entries out, int from) {
    int rowsAt = out.placeRows(from, count, Entries.Part.KEY, keyLength(bytes, at));
    Columns.decode(bytes, at, count, out.data(), rowsAt);
  }

  @Override
  byte[] firstKey(byte[] bytes, int at, int count) {
    return Columns.row(bytes, at, count, 0);
  }

  @Override
  byte[] lastKey(byte[] bytes, int at, int count) {
    return Columns.row(bytes, at, count, count - 1);
  }

  @Override
  int searchFitting(byte[] bytes, int at, int count, int limit, byte[] key) {
    return Columns.search(bytes, at, count, limit, key);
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
    return Columns.splice(bytes, at, count, index, 0, key, out, outAt);
  }

  @Override
  int delete(byte[] bytes, int at, int length, int count, int index, byte[] out, int outAt) {
    return Columns.splice(bytes, at, count, index, 1, null, out, outAt);
  }

  @Override
  boolean isWellFormed(byte[] bytes, int at, int length, int count) {
    return Columns.isWellFormed(bytes, at, length, count, MAX_KEY_LENGTH)
        && bytes[at + 1] == firstColumnLength(keyLength(bytes, at));
  }
}
