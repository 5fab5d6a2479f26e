package io.packtree.codecs.internal.values;

/**
 * Numbered byte strings. Each is a span of one shared array, and a span is an int that holds an
 * offset and a length.
 */
final class Tokens {
  final byte[] text;
  final int[] spans;

  Tokens(byte[] text, int[] spans) {
    this.text = text;
    this.spans = spans;
  }

  static int span(int offset, int length) {
    return offset << Byte.SIZE | length;
  }

  static int offsetOf(int span) {
    return span >>> Byte.SIZE;
  }

  static int lengthOf(int span) {
    return span & 0xFF;
  }

  int count() {
    return spans.length;
  }

  int offset(int token) {
    return offsetOf(spans[token]);
  }

  int length(int token) {
    return lengthOf(spans[token]);
  }
}
