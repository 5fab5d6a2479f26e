package io.packtree.codecs.internal.values;

import java.util.Arrays;

/** Splits a sample into tokens as the encoder would, and counts tokens and pairs of neighbours. */
final class Census {
  /** Two tokens that often follow each other, and a span of the sample that holds both. */
  record Pair(int first, int second, int span, int uses) {}

  private final Tokens tokens;
  private final TokenTrie trie;
  private final int[] uses;
  private final int minPairUses;

  /** A hash table. Each entry has two tokens in its high half, and their count in the low. */
  private final long[] pairs;

  /** For each pair that reached {@link #minPairUses}, its slot and then its span. */
  private final int[] frequent;

  private int frequentEnd;
  private int codesLeft;

  /** Counts until the sample ends or has yielded {@code maxCodes} tokens. */
  Census(Sample sample, Tokens tokens, int maxCodes, int minPairUses) {
    this.tokens = tokens;
    this.minPairUses = minPairUses;
    trie = new TokenTrie(tokens);
    uses = new int[tokens.count()];
    pairs = new long[2 * Integer.highestOneBit(maxCodes + maxCodes / 4 + 1)];
    frequent = new int[2 * (maxCodes / minPairUses)];
    codesLeft = maxCodes;
    for (int piece = 0; piece < sample.pieces() && codesLeft > 0; piece++) {
      count(sample.start(piece), sample.start(piece + 1));
    }
  }

  int uses(int token) {
    return uses[token];
  }

  /** Returns how often a token must be used to earn a code of one byte. */
  int usesForOneByteCode() {
    int[] sorted = uses.clone();
    Arrays.sort(sorted);
    return Math.max(2, sorted[sorted.length - Codes.oneByteCodes(sorted.length)]);
  }

  int longestToken(int from, int to) {
    return trie.longest(tokens.text, from, to);
  }

  int frequentPairs() {
    return frequentEnd / 2;
  }

  Pair frequentPair(int index) {
    long entry = pairs[frequent[2 * index]];
    return new Pair(
        (int) (entry >>> 48), (char) (entry >>> 32), frequent[2 * index + 1], (int) entry);
  }

  private void count(int from, int to) {
    int previous = TokenTrie.NONE;
    int previousAt = from;
    for (int at = from; at < to && codesLeft > 0; codesLeft--) {
      int token = longestToken(at, to);
      int end = at + tokens.length(token);
      uses[token]++;
      if (previous != TokenTrie.NONE && end - previousAt <= Codes.MAX_TOKEN_BYTES) {
        countPair(previous << Character.SIZE | token, Tokens.span(previousAt, end - previousAt));
      }
      previous = token;
      previousAt = at;
      at = end;
    }
  }

  private void countPair(int both, int span) {
    int mask = pairs.length - 1;
    int slot = (both * 0x9E3779B1) >>> Integer.numberOfLeadingZeros(mask);
    while (pairs[slot] != 0 && (int) (pairs[slot] >>> Integer.SIZE) != both) {
      slot = (slot + 1) & mask;
    }
    int count = (int) pairs[slot] + 1;
    pairs[slot] = (long) both << Integer.SIZE | count;
    if (count == minPairUses) {
      frequent[frequentEnd++] = slot;
      frequent[frequentEnd++] = span;
    }
  }
}
