package io.packtree.codecs.internal.values;

/**
 * The format of a compressed value: its decompressed length at seven bits a byte, lowest first, and
 * then codes. The first byte of a code says what it stands for.
 *
 * <pre>
 * first byte b   then                 stands for
 * 0 to s - 1                          token b
 * s to 245       a byte c             token s + 256 (b - s) + c
 * 246 to 253     b - 245 bytes        those bytes, a "literal"
 * 254            n, then n + 1 bytes  those bytes
 * 255            n, then d in 2 bytes a "repeat" of n + 6 bytes that begin d bytes back
 * </pre>
 *
 * <p>The number s of one-byte codes is the largest that leaves every token a code.
 */
final class Codes {
  static final int SHORT_LITERAL = 246;
  static final int LONG_LITERAL = 254;
  static final int REPEAT = 255;

  static final int MAX_SHORT_LITERAL_BYTES = LONG_LITERAL - SHORT_LITERAL;
  static final int MAX_LITERAL_BYTES = 256;

  static final int REPEAT_CODE_BYTES = 4;
  static final int MIN_REPEAT_BYTES = 6;
  static final int MAX_REPEAT_BYTES = MIN_REPEAT_BYTES + 255;
  static final int MAX_REPEAT_DISTANCE = 0xFFFF;

  static final int MAX_TOKENS = 1 << 15;
  static final int MAX_TOKEN_BYTES = 128;

  /** No code stands for more than this many times its own bytes. */
  static final int MAX_RATIO = MAX_TOKEN_BYTES;

  private Codes() {}

  /** Returns how many of a dictionary's tokens have a code of one byte. */
  static int oneByteCodes(int tokenCount) {
    // A first byte that leads two-byte codes serves 256 tokens instead of one.
    return SHORT_LITERAL - (tokenCount - SHORT_LITERAL + 254) / 255;
  }
}
