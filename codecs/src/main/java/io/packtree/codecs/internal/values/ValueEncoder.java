package io.packtree.codecs.internal.values;

import java.util.Objects;

/**
 * Compresses values against one dictionary, in the format of {@link Codes}. At each position it
 * takes the longest token, unless repeating earlier bytes of the value is cheaper. Immutable and
 * thread-safe.
 */
public final class ValueEncoder {
  static final int NO_ROOM = -1;
  private static final int OBJECT_HEADERS_BYTES = 128;

  /** Shorter values seldom repeat themselves, so they are spared the search. */
  private static final int MIN_BYTES_FOR_REPEATS = 256;

  private static final int MAX_SEEN_SLOTS = 1 << 13;
  private static final char[] NO_REPEATS = {};

  private final Tokens tokens;
  private final TokenTrie trie;
  private final int oneByteCodes;

  ValueEncoder(Tokens tokens) {
    this.tokens = tokens;
    trie = new TokenTrie(tokens);
    oneByteCodes = Codes.oneByteCodes(tokens.count());
  }

  /** Returns the memory that this encoder holds, without that of its dictionary. */
  public long heapBytes() {
    return OBJECT_HEADERS_BYTES + trie.heapBytes();
  }

  /**
   * Compresses a value into {@code out} at {@code at}. It may change any byte from there to {@code
   * limit}.
   *
   * @return the end of the compressed value, or -1 if that would pass {@code limit}
   */
  public int compress(byte[] value, int from, int to, byte[] out, int at, int limit) {
    Objects.checkFromToIndex(from, to, value.length);
    int written = writeLength(to - from, out, at, limit);
    return writeCodes(value, from, to, out, written, limit);
  }

  /**
   * The same for the value that a {@link Precedent} was found for. Copying its codes is many times
   * faster than finding them.
   */
  public int compress(
      byte[] value, int from, int to, Precedent earlier, byte[] out, int at, int limit) {
    int written = writeLength(to - from, out, at, limit);
    int done = from;
    while (written != NO_ROOM && earlier.nextCopyableCodes()) {
      written = writeCodes(value, done, earlier.valueFrom(), out, written, limit);
      written = written == NO_ROOM ? NO_ROOM : earlier.copyCodes(out, written, limit);
      done = earlier.valueTo();
    }
    return writeCodes(value, done, to, out, written, limit);
  }

  private int writeCodes(byte[] value, int from, int to, byte[] out, int written, int limit) {
    char[] seen = newSeenTable(to - from);
    int literalFrom = from;
    int position = from;
    while (position < to && written != NO_ROOM) {
      int token = trie.longest(value, position, to);
      int length = token == TokenTrie.NONE ? 0 : tokens.length(token);
      int distance = findRepeat(seen, value, from, position, to);
      int repeated = distance == 0 ? 0 : usefulRepeat(value, position, to, distance, length);
      if (literalFrom < position || length == 0) {
        if (repeated == 0 && length <= codeBytes(token)) {
          // The longer nothing has matched, the longer the stride: noise is passed quickly.
          position += Math.min(1 + ((position - literalFrom) >>> 4), to - position);
          continue;
        }
        written = writeLiterals(value, literalFrom, position, out, written, limit);
        if (written == NO_ROOM) {
          break;
        }
      }
      if (repeated == 0) {
        written = writeToken(token, out, written, limit);
        position += length;
      } else {
        written = writeRepeat(repeated, distance, out, written, limit);
        position += repeated;
      }
      literalFrom = position;
    }
    return written == NO_ROOM
        ? NO_ROOM
        : writeLiterals(value, literalFrom, to, out, written, limit);
  }

  /** Returns a hash table for the low 16 bits of the positions at which codes began. */
  private static char[] newSeenTable(int valueBytes) {
    return valueBytes < MIN_BYTES_FOR_REPEATS
        ? NO_REPEATS
        : new char[Math.min(Integer.highestOneBit(valueBytes >>> 2), MAX_SEEN_SLOTS)];
  }

  /** Notes the position, and returns how far back its first bytes were last seen, or 0. */
  private static int findRepeat(char[] seen, byte[] value, int from, int position, int to) {
    if (seen.length == 0 || to - position < Long.BYTES) {
      return 0;
    }
    long head = head(value, position);
    int slot = (int) ((head * 0x9E3779B97F4A7C15L) >>> 51) & (seen.length - 1);
    int distance = (position - from - seen[slot]) & Codes.MAX_REPEAT_DISTANCE;
    seen[slot] = (char) (position - from);
    return head(value, position - distance) == head ? distance : 0;
  }

  private static long head(byte[] value, int position) {
    return Words.get(value, position) << (Long.SIZE - Byte.SIZE * Codes.MIN_REPEAT_BYTES);
  }

  /** Returns the length of the repeat, or 0 if tokens cover those bytes about as cheaply. */
  private int usefulRepeat(byte[] value, int position, int to, int distance, int tokenLength) {
    int most = Math.min(to - position, Codes.MAX_REPEAT_BYTES);
    int length = Words.commonPrefix(value, position, value, position - distance, most);
    if (length < tokenLength + Codes.REPEAT_CODE_BYTES) {
      return 0;
    }
    int cost = 0;
    for (int covered = 0; cost <= Codes.REPEAT_CODE_BYTES; ) {
      int token = trie.longest(value, position + covered, to);
      covered += token == TokenTrie.NONE ? 1 : tokens.length(token);
      if (covered > length) {
        return 0;
      }
      cost += codeBytes(token);
    }
    return length;
  }

  private int codeBytes(int token) {
    return 1 + ((oneByteCodes - 1 - token) >>> 31);
  }

  private int writeToken(int token, byte[] out, int at, int limit) {
    int wide = (oneByteCodes - 1 - token) >> 31;
    if (limit - at < 1 - wide) {
      return NO_ROOM;
    }
    // No branch on the width: the first byte of a one-byte code overwrites the second.
    int beyond = token - oneByteCodes;
    out[at - wide] = (byte) beyond;
    out[at] = (byte) (oneByteCodes + (beyond >> (wide & Byte.SIZE)));
    return at + 1 - wide;
  }

  private static int writeRepeat(int length, int distance, byte[] out, int at, int limit) {
    if (limit - at < Codes.REPEAT_CODE_BYTES) {
      return NO_ROOM;
    }
    out[at] = (byte) Codes.REPEAT;
    out[at + 1] = (byte) (length - Codes.MIN_REPEAT_BYTES);
    out[at + 2] = (byte) distance;
    out[at + 3] = (byte) (distance >>> Byte.SIZE);
    return at + Codes.REPEAT_CODE_BYTES;
  }

  private static int writeLiterals(byte[] value, int from, int to, byte[] out, int at, int limit) {
    int written = at;
    for (int position = from; position < to; ) {
      int length = Math.min(to - position, Codes.MAX_LITERAL_BYTES);
      boolean isShort = length <= Codes.MAX_SHORT_LITERAL_BYTES;
      if (limit - written - (isShort ? 1 : 2) < to - position) {
        return NO_ROOM;
      }
      if (isShort) {
        out[written++] = (byte) (Codes.SHORT_LITERAL + length - 1);
      } else {
        out[written++] = (byte) Codes.LONG_LITERAL;
        out[written++] = (byte) (length - 1);
      }
      System.arraycopy(value, position, out, written, length);
      position += length;
      written += length;
    }
    return written;
  }

  private static int writeLength(int length, byte[] out, int at, int limit) {
    int rest = length;
    for (int written = at; written < limit; rest >>>= 7) {
      if (rest < 0x80) {
        out[written] = (byte) rest;
        return written + 1;
      }
      out[written++] = (byte) (rest | 0x80);
    }
    return NO_ROOM;
  }
}
