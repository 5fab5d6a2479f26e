package io.packtree.internal.engine.dictionary;

import io.packtree.internal.engine.bytes.ByteArrays;
import java.util.List;

/**
 * Where Streams has put a timestamp at the start of a value. Its low bytes follow no pattern, so it
 * is stored apart, as a distance from the dictionary's own time. Any bytes that look like one will
 * do, which spares the engine from knowing the format of its values.
 */
enum Stamp {
  NONE(0),
  FIRST(Long.BYTES),
  /** After the zero byte of an empty list of headers. */
  SECOND(1 + Long.BYTES);

  /** About 70 years. Such a distance takes six bytes. */
  private static final long FARTHEST_MS = 1L << 41;

  private static final long YEAR_2004_MS = 1L << 40;
  private static final List<Stamp> BY_CODE = List.of(values());

  /** Where the rest of the value begins. */
  final int end;

  Stamp(int end) {
    this.end = end;
  }

  @SuppressWarnings("EnumOrdinal") // The order is part of the format.
  int code() {
    return ordinal();
  }

  static Stamp ofCode(int code) {

    return BY_CODE.get(code);
  }

  /** The value must be {@linkplain Entries#isLong long}. */
  static Stamp of(byte[] value, int at, long nearMs) {
    if (value[at] != 0) {
      return NONE;
    }
    long first = Math.abs((FIRST.timeMs(value, at) - nearMs) / 2);
    long second = Math.abs((SECOND.timeMs(value, at) - nearMs) / 2);
    return Math.min(first, second) >= FARTHEST_MS / 2 ? NONE : first <= second ? FIRST : SECOND;
  }

  /** The time of the last of these values that has a recent one, or 0. */
  static long latestMs(List<byte[]> values) {
    long laterThan2004 = YEAR_2004_MS + FARTHEST_MS;
    for (int i = values.size() - 1; i >= 0; i--) {
      Stamp stamp = of(values.get(i), 0, laterThan2004);
      if (stamp != NONE) {
        return stamp.timeMs(values.get(i), 0);
      }
    }
    return 0;
  }

  long timeMs(byte[] value, int at) {
    return ByteArrays.number(value, at + end - Long.BYTES, Long.BYTES);
  }

  void writeTo(byte[] value, long timeMs) {
    ByteArrays.putNumber(value, end - Long.BYTES, Long.BYTES, timeMs);
  }
}
