package io.packtree.benchmarks.data;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Records in key order. They are kept off the heap, where no collector has to look at them. */
public final class Records {
  /** They pass through the heap on their way. */
  private static final int MAX_MEGABYTES = 300;

  private static final int OVERHEAD_BYTES = 80;

  private final ByteBuffer keys;
  private final ByteBuffer values;
  private final int[] keyStarts;
  private final int[] valueStarts;

  private Records(SortedMap<byte[], byte[]> sorted) {
    keys = ByteBuffer.allocateDirect(sorted.keySet().stream().mapToInt(key -> key.length).sum());
    values = ByteBuffer.allocateDirect(sorted.values().stream().mapToInt(v -> v.length).sum());
    keyStarts = new int[sorted.size() + 1];
    valueStarts = new int[sorted.size() + 1];
    int count = 0;
    for (Map.Entry<byte[], byte[]> entry : sorted.entrySet()) {
      count++;
      keyStarts[count] = keys.put(entry.getKey()).position();
      valueStarts[count] = values.put(entry.getValue()).position();
    }
  }

  public int size() {
    return keyStarts.length - 1;
  }

  /** Of all keys and values. */
  public long bytes() {
    return (long) keys.capacity() + values.capacity();
  }

  /** A record's key, after so many bytes that the caller may fill. */
  public byte[] key(int record, int roomBefore) {
    int length = keyStarts[record + 1] - keyStarts[record];
    byte[] key = new byte[roomBefore + length];
    keys.get(keyStarts[record], key, roomBefore, length);
    return key;
  }

  public int valueLength(int record) {
    return valueStarts[record + 1] - valueStarts[record];
  }

  /** A record's value, after so many bytes that the caller may fill. */
  public byte[] value(int record, int roomBefore) {
    byte[] value = new byte[roomBefore + valueLength(record)];
    values.get(valueStarts[record], value, roomBefore, valueLength(record));
    return value;
  }

  /** Whether the bytes from {@code from} to the end are a record's value. */
  public boolean isValue(int record, byte[] bytes, int from) {
    int length = valueLength(record);
    return bytes.length == from + length
        && ByteBuffer.wrap(bytes, from, length).equals(values.slice(valueStarts[record], length));
  }

  static final class Builder {
    private final SortedMap<byte[], byte[]> sorted = new TreeMap<>(Arrays::compareUnsigned);
    private long bytes;

    void add(String key, String value) {
      byte[] keyBytes = key.getBytes(StandardCharsets.UTF_8);
      byte[] valueBytes = value.getBytes(StandardCharsets.UTF_8);
      if (sorted.put(keyBytes, valueBytes) != null) {
        throw new BadInputException(
            "the key \"%.60s\" came before. Give each record a key of its own".formatted(key));
      }
      bytes += keyBytes.length + valueBytes.length + OVERHEAD_BYTES;
      if (bytes > MAX_MEGABYTES * 1_000_000L) {
        throw new BadInputException(
            "the records take over " + MAX_MEGABYTES + " MB. Cut the file before this line");
      }
    }

    Records build() {
      return new Records(sorted);
    }
  }
}
