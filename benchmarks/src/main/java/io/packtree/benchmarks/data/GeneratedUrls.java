package io.packtree.benchmarks.data;

import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Keys of about 55 bytes without values: web addresses, on a few large hosts and many small. */
final class GeneratedUrls {
  private static final int URLS = 30_000;
  private static final int HOSTS = 10_000;
  private static final int VOCABULARY = 20_000;

  private GeneratedUrls() {}

  static void addTo(Records.Builder records) {
    SplittableRandom random = new SplittableRandom(1);
    Stream.generate(() -> url(random)).distinct().limit(URLS).forEach(url -> records.add(url, ""));
  }

  private static String url(SplittableRandom random) {
    String host = Words.name(Words.skewed(random, HOSTS), 2, VOCABULARY).replace(" ", "");
    String path = Words.phrase(random, random.nextInt(1, 7), VOCABULARY).replace(' ', '/');
    return "http://www." + host + ".example/" + path + ".html";
  }
}
