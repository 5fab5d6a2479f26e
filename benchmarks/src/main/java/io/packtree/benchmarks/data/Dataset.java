package io.packtree.benchmarks.data;

import java.util.function.IntFunction;

/**
 * Entries that can be made again at will, so that every read can be checked.
 *
 * @param keys the key for each index below {@code size}, ascending as unsigned bytes if the whole
 *     store is to be scanned
 */
public record Dataset(int size, IntFunction<byte[]> keys, Values values) {
  public byte[] key(int index) {
    return keys.apply(index);
  }

  /** The value after this many overwrites. */
  public byte[] value(int index, int version) {
    return values.value(index, version);
  }

  public int bytes(int index, int version) {
    return key(index).length + values.length(index, version);
  }
}
