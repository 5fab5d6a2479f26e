package io.packtree.benchmarks.data;

import java.time.LocalDateTime;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** JSON of 2 KB on average, a few of it far longer: invoices, with lines from one catalogue. */
final class GeneratedOrders {
  private static final int ORDERS = 26_000;
  private static final int PRODUCTS = 4000;
  private static final int[] QUANTITIES = {1, 2, 12, 6, 4, 3, 24, 10, 8, 5, 48, 25, 20, 36};

  private final SplittableRandom random = new SplittableRandom(1);
  private final List<String> descriptions =
      IntStream.range(0, PRODUCTS)
          .mapToObj(product -> Words.name(product, 4, 2000).toUpperCase(Locale.ROOT))
          .toList();

  private GeneratedOrders() {}

  static void addTo(Records.Builder records) {
    GeneratedOrders orders = new GeneratedOrders();
    for (int order = 0; order < ORDERS; order++) {
      String number = Integer.toString(500_000 + order);
      records.add(number, orders.order(number, order).toString());
    }
  }

  private Json order(String number, int order) {
    long lines = 1 + (long) Math.min(1000, Math.exp(2.3 + 1.2 * random.nextGaussian()));
    return new Json()
        .add("invoiceNo", number)
        .add("invoiceDate", LocalDateTime.of(2026, 1, 1, 8, 0).plusMinutes(19L * order).toString())
        .add("customerId", 12_000 + random.nextInt(4400))
        .add("country", random.nextInt(10) > 0 ? "United Kingdom" : Words.phrase(random, 1, 30))
        .add("lines", Stream.generate(this::line).limit(lines).toList());
  }

  private Json line() {
    int product = (int) (PRODUCTS * Math.pow(random.nextDouble(), 3));
    long hash = Shuffle.hash(product);
    return new Json()
        .add("stockCode", Integer.toString(20_000 + Math.floorMod(hash, PRODUCTS)))
        .add("description", descriptions.get(product))
        .add("quantity", QUANTITIES[Words.skewed(random, QUANTITIES.length)])
        .add("unitPrice", (45 + 40 * Words.skewed(new SplittableRandom(hash), 30)) / 100.0);
  }
}
