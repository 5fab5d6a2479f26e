package io.packtree.benchmarks.data;

import java.util.Arrays;

/** The value of each entry after so many overwrites, made again at will. */
public interface Values {
  byte[] value(int index, int version);

  /** Whether values begin with a timestamp, as a KTable's do. */
  default boolean timestamped() {
    return true;
  }

  default boolean matches(int index, int version, byte[] value) {
    return Arrays.equals(value, value(index, version));
  }

  default int length(int index, int version) {
    return value(index, version).length;
  }

  /** Random bits that differ for each version of each entry. */
  static long hash(int index, int version) {
    return Shuffle.hash((long) version << Integer.SIZE | index);
  }

  /** A random time within one day. */
  static long timestamp(int index, int version) {
    long midnightMs = 1_767_225_600_000L;
    return midnightMs + Math.floorMod(hash(index, version), 86_400_000);
  }
}
