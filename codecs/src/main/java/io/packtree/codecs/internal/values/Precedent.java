package io.packtree.codecs.internal.values;

import org.jspecify.annotations.Nullable;

/**
 * The codes of an earlier value, for a stretch of bytes that a new value has too. A list that is
 * appended to, or trimmed at its front, keeps most of its bytes. It serves one compression.
 */
public final class Precedent {
  /** So many bytes near the earlier value's end are looked for. A list may close after them. */
  private static final int ANCHOR_BYTES = 32;

  /** Values that repeat themselves hold the anchor in many places, each worth a comparison. */
  private static final int MOST_TRIES = 8;

  /** The earlier value's bytes from {@code start} to {@code end} lie {@code shift} further on. */
  record Stretch(int start, int end, int shift) {}

  private final Tokens tokens;
  private final int oneByteCodes;
  private final byte[] codes;
  private final int codesEnd;
  private final Stretch shared;

  // The next code, and the place in the earlier value that it stands for.
  private int read;
  private int place;

  // Where the codes that were found last begin.
  private int foundRead;
  private int foundPlace;

  /** Takes codes that have been decompressed, and so are well formed. */
  Precedent(Tokens tokens, byte[] compressed, int from, int to, Stretch shared) {
    this.tokens = tokens;
    this.oneByteCodes = Codes.oneByteCodes(tokens.count());
    this.codes = compressed;
    this.codesEnd = to;
    this.shared = shared;
    read = from;
    while (codes[read++] < 0) {}
  }

  /** Null unless it makes up half of the new value. */
  static @Nullable Stretch sharedStretch(byte[] earlier, byte[] value, int from, int to) {
    int anchor = earlier.length - 2 * ANCHOR_BYTES;
    if (anchor < 0) {
      return null;
    }
    int at = to - ANCHOR_BYTES;
    for (int tries = 0; tries < MOST_TRIES; tries++, at--) {
      at = lastPlaceOf(earlier, anchor, value, from, at);
      if (at < from) {
        break;
      }
      int before = Words.commonSuffix(earlier, anchor, value, at, Math.min(anchor, at - from));
      int after =
          Words.commonPrefix(earlier, anchor, value, at, Math.min(2 * ANCHOR_BYTES, to - at));
      if (before + after >= (to - from) / 2) {
        return new Stretch(anchor - before, anchor + after, at - anchor);
      }
    }
    return null;
  }

  private static int lastPlaceOf(byte[] earlier, int anchor, byte[] value, int from, int last) {
    long head = Words.get(earlier, anchor);
    int at = last;
    while (at >= from
        && (Words.get(value, at) != head
            || Words.commonPrefix(earlier, anchor, value, at, ANCHOR_BYTES) < ANCHOR_BYTES)) {
      at--;
    }
    return at;
  }

  /** Moves to the next codes in a row that need no byte outside the stretch. */
  boolean nextCopyableCodes() {
    foundRead = read;
    foundPlace = place;
    while (read < codesEnd) {
      int first = codes[read] & 0xFF;
      int second = codes[Math.min(read + 1, codesEnd - 1)] & 0xFF;
      int codeBytes;
      int length;
      int source = place;
      if (first < Codes.SHORT_LITERAL) {
        int wide = (oneByteCodes - 1 - first) >> 31;
        codeBytes = 1 - wide;
        length = tokens.length(first + (wide & (255 * (first - oneByteCodes) + second)));
      } else if (first == Codes.REPEAT) {
        codeBytes = Codes.REPEAT_CODE_BYTES;
        length = Codes.MIN_REPEAT_BYTES + second;
        source -= (codes[read + 2] & 0xFF) | (codes[read + 3] & 0xFF) << Byte.SIZE;
      } else {
        length = 1 + (first == Codes.LONG_LITERAL ? second : first - Codes.SHORT_LITERAL);
        codeBytes = length + (first == Codes.LONG_LITERAL ? 2 : 1);
      }
      boolean isCopyable = source >= shared.start && place + length <= shared.end;
      if (!isCopyable && read > foundRead) {
        return true;
      }
      read += codeBytes;
      place += length;
      if (!isCopyable) {
        foundRead = read;
        foundPlace = place;
      }
    }
    return read > foundRead;
  }

  /** Where the bytes begin in the new value that those codes stand for. */
  int valueFrom() {
    return foundPlace + shared.shift;
  }

  int valueTo() {
    return place + shared.shift;
  }

  /** Returns their end, or {@link ValueEncoder#NO_ROOM}. */
  int copyCodes(byte[] out, int at, int limit) {
    if (read - foundRead > limit - at) {
      return ValueEncoder.NO_ROOM;
    }
    System.arraycopy(codes, foundRead, out, at, read - foundRead);
    return at + read - foundRead;
  }
}
