package io.packtree.internal.kafka.settings;

import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;

/** Finds the word that someone meant to type. Case, spaces and separators never count. */
final class Spelling {
  private Spelling() {}

  /** Turns {@code SIMD_FOR} and {@code simd-for} into {@code simdfor}. */
  static String plain(String word) {
    StringBuilder plain = new StringBuilder();
    word.codePoints()
        .filter(letter -> !isSeparator(letter))
        // By way of upper case, as in equalsIgnoreCase, so that the Turkish dotless i is an i.
        .map(letter -> Character.toLowerCase(Character.toUpperCase(letter)))
        .forEach(plain::appendCodePoint);
    return plain.toString();
  }

  /** The word most like the typed one, among those that contain it or are at least half right. */
  static Optional<String> nearest(String typed, Collection<String> words) {
    String part = plain(typed);
    return words.stream()
        .filter(word -> !part.isEmpty())
        .filter(word -> plain(word).contains(part) || wrongShare(typed, word) <= 0.5)
        .min(Comparator.comparingDouble(word -> wrongShare(typed, word)));
  }

  /**
   * Whether two {@linkplain #plain plain} words are within so many {@link #edits}. An edit changes
   * the length by one at most, and brings in one new letter at most, which settles most pairs.
   */
  static boolean areWithin(int edits, String one, String other) {
    return Math.abs(one.length() - other.length()) <= edits
        && lettersMissingFrom(one, other) <= edits
        && lettersMissingFrom(other, one) <= edits
        && edits(one, other) <= edits;
  }

  private static int lettersMissingFrom(String word, String letters) {
    int missing = 0;
    for (int i = 0; i < letters.length(); i++) {
      missing += word.indexOf(letters.charAt(i)) < 0 ? 1 : 0;
    }
    return missing;
  }

  /** How many letters must be added, dropped, replaced or swapped to turn one into the other. */
  static int edits(String typed, String word) {
    char[] from = plain(typed).toCharArray();
    char[] to = plain(word).toCharArray();
    // edits[i][j] is the answer for the first i letters of one and the first j of the other.
    int[][] edits = new int[from.length + 1][to.length + 1];
    for (int i = 0; i <= from.length; i++) {
      for (int j = 0; j <= to.length; j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int replace = edits[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
        int addOrDrop = Math.min(edits[i][j - 1], edits[i - 1][j]) + 1;
        edits[i][j] = Math.min(replace, addOrDrop);
        if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[from.length][to.length];
  }

  private static boolean isSeparator(int letter) {
    return Character.isWhitespace(letter)
        || Character.isSpaceChar(letter)
        || "-_.".indexOf(letter) >= 0;
  }

  private static double wrongShare(String typed, String word) {
    return (double) edits(typed, word) / Math.max(plain(typed).length(), plain(word).length());
  }
}
