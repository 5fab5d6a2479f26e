package io.packtree.benchmarks.data;

import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Made-up words, of which a few are common and most are rare, as in real text. */
public final class Words {
  private static final String CONSONANTS = "tnsrhldcmfpgwbvk";
  private static final String VOWELS = "eaoiuy";
  private static final String[] ALL =
      IntStream.range(0, 20_000).mapToObj(Words::spell).toArray(String[]::new);

  private Words() {}

  /** A number below the bound, by Zipf's law. */
  static int skewed(SplittableRandom random, int bound) {
    return (int) Math.pow(bound + 1, random.nextDouble()) - 1;
  }

  /** So many words out of the commonest {@code vocabulary}. */
  public static String phrase(SplittableRandom random, int words, int vocabulary) {
    StringBuilder text = new StringBuilder(ALL[skewed(random, vocabulary)]);
    for (int word = 1; word < words; word++) {
      text.append(' ').append(ALL[skewed(random, vocabulary)]);
    }
    return text.toString();
  }

  /** The same words for the same number. */
  static String name(long number, int words, int vocabulary) {
    return phrase(new SplittableRandom(number), words, vocabulary);
  }

  private static String spell(int rank) {
    SplittableRandom random = new SplittableRandom(rank);
    char[] letters = new char[random.nextInt(3, 9)];
    for (int at = 0; at < letters.length; at++) {
      String choices = at % 3 == 1 ? VOWELS : CONSONANTS;
      letters[at] = choices.charAt(skewed(random, choices.length()));
    }
    return new String(letters);
  }
}
