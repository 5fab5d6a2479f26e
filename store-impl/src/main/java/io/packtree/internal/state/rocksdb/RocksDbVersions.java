package io.packtree.internal.state.rocksdb;

import static org.apache.kafka.streams.state.VersionedKeyValueStore.PUT_RETURN_CODE_VALID_TO_UNDEFINED;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/**
 * Turns the rows of RocksDB's versioned store into a record for each version, whose key is "i64
 * valid from, i64 valid to, key". A row's key is an i64 segment and the key. Its value is:
 *
 * <pre>
 * in segment -1   i64 valid from, the latest value
 * in any other    i64 end of the newest version, i64 start of the oldest
 *                 for each, newest first: i64 valid from, i32 bytes of the value or -1
 *                 the values, oldest first
 * </pre>
 */
public final class RocksDbVersions {
  private static final long LATEST_SEGMENT = -1;
  private static final int TIMES_BYTES = 2 * Long.BYTES;

  private RocksDbVersions() {}

  public static long fromMs(byte[] recordKey) {
    return ByteBuffer.wrap(recordKey).getLong();
  }

  /** For the latest version, what a put returns for it. */
  public static long toMs(byte[] recordKey) {
    return ByteBuffer.wrap(recordKey).getLong(Long.BYTES);
  }

  public static byte[] key(byte[] recordKey) {
    return Arrays.copyOfRange(recordKey, TIMES_BYTES, recordKey.length);
  }

  /** Hands the versions over oldest first, with null for a deletion. */
  static void split(byte[] row, byte[] value, BiConsumer<byte[], byte @Nullable []> sink)
      throws UnreadableException {
    Deque<KeyValue<byte[], byte @Nullable []>> versions = new ArrayDeque<>();
    try {
      read(row, ByteBuffer.wrap(value), versions);
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      throw new UnreadableException("RocksDB's rows are not those of a versioned store", e);
    }
    versions.forEach(version -> sink.accept(version.key, version.value));
  }

  private static void read(
      byte[] row, ByteBuffer in, Deque<KeyValue<byte[], byte @Nullable []>> versions) {
    long segment = ByteBuffer.wrap(row).getLong();
    long toMs = in.getLong();
    if (segment == LATEST_SEGMENT) {
      versions.push(
          KeyValue.pair(
              recordKey(row, toMs, PUT_RETURN_CODE_VALID_TO_UNDEFINED),
              takeLast(in, in.remaining())));
      return;
    }
    long oldestMs = in.getLong();
    do {
      long fromMs = in.getLong();
      int length = in.getInt();
      require(segment >= 0 && oldestMs <= fromMs && fromMs <= toMs);
      versions.push(
          KeyValue.pair(recordKey(row, fromMs, toMs), length < 0 ? null : takeLast(in, length)));
      toMs = fromMs;
    } while (toMs != oldestMs);
    require(!in.hasRemaining());
  }

  private static byte[] takeLast(ByteBuffer in, int length) {
    require(length <= in.remaining());
    byte[] last = new byte[length];
    in.get(in.limit() - length, last).limit(in.limit() - length);
    return last;
  }

  private static void require(boolean holds) {
    if (!holds) {
      throw new IllegalArgumentException("A row's lengths or times do not fit together");
    }
  }

  private static byte[] recordKey(byte[] row, long fromMs, long toMs) {
    int keyBytes = row.length - Long.BYTES;
    return ByteBuffer.allocate(TIMES_BYTES + keyBytes)
        .putLong(fromMs)
        .putLong(toMs)
        .put(row, Long.BYTES, keyBytes)
        .array();
  }
}
