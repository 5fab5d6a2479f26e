package io.packtree.internal.kafka.takeover;

import static org.apache.kafka.streams.state.VersionedKeyValueStore.PUT_RETURN_CODE_VALID_TO_UNDEFINED;

import io.packtree.internal.kafka.rocksdb.Fit;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows of RocksDB's versioned store. A row's key is an i64 segment and the user's key.
 * Its value is:
 *
 * <pre>
 * in segment -1   i64 valid from, the latest value
 * in any other    i64 end of the newest version, i64 start of the oldest
 *                 for each, newest first: i64 valid from, i32 bytes of the value or -1
 *                 the values, in the opposite order
 * </pre>
 *
 * After a restart RocksDB may list a late version as the oldest, so the order is not relied on.
 */
public final class RocksDbVersions {
  private static final long LATEST_SEGMENT = -1;

  /** Takes null for a deletion. The latest version ends at what a put returns for it. */
  public interface Factory<V> {
    V version(long fromMs, long toMs, byte @Nullable [] value);
  }

  private RocksDbVersions() {}

  public static byte[] key(byte[] row) {
    return Arrays.copyOfRange(row, Long.BYTES, row.length);
  }

  /** Without a key behind the segment, the row may as well have a Long for its key. */
  static Fit fit(byte[] row, byte[] value) {
    try {
      var unused = read(row, value, (fromMs, toMs, bytes) -> fromMs);
      return row.length > Long.BYTES ? Fit.TELLING : Fit.YES;
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      return Fit.NO;
    }
  }

  public static <V> List<V> read(byte[] row, byte[] value, Factory<V> factory) {
    long segment = ByteBuffer.wrap(row).getLong();
    ByteBuffer in = ByteBuffer.wrap(value);
    if (segment == LATEST_SEGMENT) {
      return List.of(
          factory.version(
              in.getLong(), PUT_RETURN_CODE_VALID_TO_UNDEFINED, takeLast(in, in.remaining())));
    }
    long endMs = in.getLong();
    in.position(2 * Long.BYTES);
    NavigableMap<Long, byte @Nullable []> byStart = new TreeMap<>();
    do {
      long fromMs = in.getLong();
      int length = in.getInt();
      require(segment >= 0 && fromMs <= endMs && length >= -1);
      byStart.put(fromMs, length < 0 ? null : takeLast(in, length));
    } while (in.hasRemaining());
    List<V> versions = new ArrayList<>();
    byStart.forEach(
        (fromMs, bytes) ->
            versions.add(
                factory.version(
                    fromMs, Objects.requireNonNullElse(byStart.higherKey(fromMs), endMs), bytes)));
    return versions;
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
}
