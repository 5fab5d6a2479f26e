package io.packtree.codecs.internal;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The constants of the vector loops, as plain arrays, for vectors of 4 or 8 int lanes. */
final class LaneTables {
  /** How many bytes of varints are decoded in one step. */
  static final int VARINT_WINDOW = 8;

  private LaneTables() {}

  /** Returns the largest width at which a field, with the bits before it, fits an int lane. */
  static int widestInInts(int lanes) {
    // Every other row of four fields starts in the middle of a byte.
    return Integer.SIZE - 7 - (lanes % Byte.SIZE);
  }

  /** Returns the shuffle that brings each int lane the four bytes that start with its field. */
  static int[] intGather(int lanes, int width) {
    return table(lanes * Integer.BYTES, i -> (i / 4 * width) / Byte.SIZE + i % 4);
  }

  /** Returns how many bits precede each field after {@link #intGather}. */
  static int[] intShifts(int lanes, int width) {
    return table(lanes, lane -> (lane * width) % Byte.SIZE);
  }

  /**
   * Returns the shuffle that brings each int lane two bytes for its field of {@code lowRow} and two
   * for that of {@code highRow}. A row is as many consecutive fields as there are lanes.
   */
  static int[] shortGather(int lanes, int width, int lowRow, int highRow) {
    return table(
        lanes * Integer.BYTES,
        i -> (fieldOfShort(i / 2, lanes, lowRow, highRow) * width) / Byte.SIZE + i % 2);
  }

  /**
   * Returns the factors that move each field to the top of its short after {@link #shortGather}.
   * AVX2 can multiply shorts lane by lane, but not shift them so.
   */
  static short[] shortFactors(int lanes, int width, int lowRow, int highRow) {
    return shorts(
        2 * lanes,
        i -> {
          int shift = (fieldOfShort(i, lanes, lowRow, highRow) * width) % Byte.SIZE;
          return 1 << (Short.SIZE - width - shift);
        });
  }

  /** Returns the field in each short of a vector that holds rows 0 and 1. */
  static short[] shortFields(int lanes) {
    return shorts(2 * lanes, i -> fieldOfShort(i, lanes, 0, 1));
  }

  private static int fieldOfShort(int index, int lanes, int lowRow, int highRow) {
    return index / 2 + lanes * (index % 2 == 0 ? lowRow : highRow);
  }

  /** Gathers the continuation bits of eight bytes into one. */
  static int continuations(long word) {
    return (int) (((word & VarInts.CONTINUATIONS) * 0x0002040810204081L) >>> 56);
  }

  /**
   * Returns where each varint ends in a window with these continuation bits, as far as they end in
   * the window and fit the four bytes of a lane.
   */
  private static int[] varIntEnds(int continuations) {
    IntStream.Builder ends = IntStream.builder();
    for (int i = 0, start = 0; i < VARINT_WINDOW && i - start < Integer.BYTES; i++) {
      if (((continuations >>> i) & 1) == 0) {
        start = i + 1;
        ends.add(start);
      }
    }
    return ends.build().toArray();
  }

  /** Returns how many varints {@link #varIntGather} takes. */
  static int varIntCount(int continuations) {
    return varIntEnds(continuations).length;
  }

  /** Returns how many bytes {@link #varIntGather} takes. */
  static int varIntBytes(int continuations) {
    return IntStream.of(varIntEnds(continuations)).max().orElse(0);
  }

  /** Returns the shuffle that brings each varint to a lane, filled up from byte {@code zero}. */
  static int[] varIntGather(int lanes, int continuations, int zero) {
    int[] ends = varIntEnds(continuations);
    return table(
        lanes * Integer.BYTES,
        i -> {
          int lane = i / Integer.BYTES;
          if (lane >= ends.length) {
            return zero;
          }
          int source = (lane == 0 ? 0 : ends[lane - 1]) + i % Integer.BYTES;
          return source < ends[lane] ? source : zero;
        });
  }

  static int[] table(int length, IntUnaryOperator entry) {
    return IntStream.range(0, length).map(entry).toArray();
  }

  private static short[] shorts(int length, IntUnaryOperator entry) {
    short[] table = new short[length];
    for (int i = 0; i < length; i++) {
      table[i] = (short) entry.applyAsInt(i);
    }
    return table;
  }
}
