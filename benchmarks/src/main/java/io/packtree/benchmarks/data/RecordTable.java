package io.packtree.benchmarks.data;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Records with timestamps, as a KTable holds them. Each copy of the set has a prefix on its keys,
 * so that two copies of a record are never neighbours. An overwrite puts another record.
 */
public final class RecordTable implements Values {
  private final Records records;

  /** The digits of the copy's number, and a slash. */
  private final int prefixBytes;

  private RecordTable(Records records, int size) {
    int lastCopy = (size - 1) / records.size();
    this.records = records;
    this.prefixBytes = lastCopy == 0 ? 0 : Integer.toString(lastCopy).length() + 1;
  }

  public static Dataset oneCopy(Records records) {
    return ofSize(records, records.size());
  }

  /** As many records as have about this many bytes of keys and values. */
  public static Dataset ofBytes(Records records, long bytes) {
    return ofSize(records, Math.toIntExact(Math.max(1, bytes * records.size() / records.bytes())));
  }

  private static Dataset ofSize(Records records, int size) {
    RecordTable table = new RecordTable(records, size);
    return new Dataset(size, table::key, table);
  }

  /** A key right after this one that no table has, since a tab ends the key in a file. */
  public static byte[] absentKeyAfter(byte[] key) {
    byte[] absent = Arrays.copyOf(key, key.length + 1);
    absent[key.length] = '\t';
    return absent;
  }

  private byte[] key(int index) {
    byte[] key = records.key(index % records.size(), prefixBytes);
    int copy = index / records.size();
    if (prefixBytes > 0) {
      key[prefixBytes - 1] = '/';
    }
    for (int at = prefixBytes - 2; at >= 0; at--, copy /= 10) {
      key[at] = (byte) ('0' + copy % 10);
    }
    return key;
  }

  private int recordOf(int index, int version) {
    return Math.floorMod(version == 0 ? index : Values.hash(index, version) >>> 24, records.size());
  }

  @Override
  public byte[] value(int index, int version) {
    byte[] value = records.value(recordOf(index, version), Long.BYTES);
    ByteBuffer.wrap(value).putLong(Values.timestamp(index, version));
    return value;
  }

  @Override
  public boolean matches(int index, int version, byte[] value) {
    return records.isValue(recordOf(index, version), value, Long.BYTES)
        && ByteBuffer.wrap(value).getLong() == Values.timestamp(index, version);
  }

  @Override
  public int length(int index, int version) {
    return Long.BYTES + records.valueLength(recordOf(index, version));
  }
}
