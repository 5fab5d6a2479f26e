package io.packtree.codecs.internal.values;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * The bytes that a dictionary is trained on: pieces of values in one array, shuffled so that any
 * number of leading pieces stands for the whole. The array begins with each of the 256 bytes.
 */
final class Sample {
  static final int ALPHABET = 256;

  /** Values are cut into pieces, so that one large value cannot crowd out the rest. */
  private static final int MAX_PIECE_BYTES = 2048;

  final byte[] text;

  /** Where each piece begins, and then where the last ends. */
  private final int[] bounds;

  private record Piece(int value, int from, int length) {}

  Sample(List<byte[]> samples, int maxBytes) {
    byte[][] values = samples.toArray(new byte[0][]);
    List<Piece> pieces = cut(values);
    Collections.shuffle(pieces, new Random(0));
    int count = 0;
    int bytes = 0;
    while (count < pieces.size() && bytes < maxBytes) {
      bytes += pieces.get(count++).length();
    }
    text = new byte[ALPHABET + bytes];
    for (int i = 0; i < ALPHABET; i++) {
      text[i] = (byte) i;
    }
    bounds = new int[count + 1];
    bounds[0] = ALPHABET;
    for (int i = 0; i < count; i++) {
      Piece piece = pieces.get(i);
      System.arraycopy(values[piece.value()], piece.from(), text, bounds[i], piece.length());
      bounds[i + 1] = bounds[i] + piece.length();
    }
  }

  int pieces() {
    return bounds.length - 1;
  }

  /** Returns where a piece begins, which is where the one before it ends. */
  int start(int piece) {
    return bounds[piece];
  }

  int size() {
    return text.length - ALPHABET;
  }

  private static List<Piece> cut(byte[][] values) {
    List<Piece> pieces = new ArrayList<>();
    for (int value = 0; value < values.length; value++) {
      for (int from = 0; from < values[value].length; ) {
        int length = Math.min(values[value].length - from, MAX_PIECE_BYTES);
        pieces.add(new Piece(value, from, length));
        from += length;
      }
    }
    return pieces;
  }
}
