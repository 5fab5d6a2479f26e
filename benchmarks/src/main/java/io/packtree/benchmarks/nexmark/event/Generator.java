package io.packtree.benchmarks.nexmark.event;

import static io.packtree.benchmarks.nexmark.event.Kind.AUCTIONS_IN_ROUND;
import static io.packtree.benchmarks.nexmark.event.Kind.ROUND;

import io.packtree.benchmarks.data.Words;
import io.packtree.benchmarks.nexmark.event.Event.Auction;
import io.packtree.benchmarks.nexmark.event.Event.Bid;
import io.packtree.benchmarks.nexmark.event.Event.Person;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Makes NEXMark's events, in the order of their times. Each depends on its number alone.
 *
 * <p>As usual, half of the bids go to the hot auction, and three in four bids and auctions come
 * from the hot bidder and the hot seller. These change with every hundredth auction or person. The
 * rest are spread evenly over the active auctions and people. The site was open before the first
 * event, so early events also name people and auctions that the stream never introduces.
 *
 * <p>Times are whole seconds. Streams' in-memory stores visit every distinct time in a join window
 * or a session gap, so with milliseconds they would be the floor and not the ceiling.
 *
 * @param events how many there are, of all kinds
 * @param activeSeconds how long a person or an auction goes on being named by other events
 */
public record Generator(int events, int eventsPerSecond, int activeSeconds) {
  public static final int FIRST_CATEGORY = 10;

  /** In the future, or the broker would delete the changelogs of windows as too old. */
  private static final long START_MS = Instant.parse("2100-01-01T00:00:00Z").toEpochMilli();

  private static final long SEED = 0x4E45584D41524BL;
  private static final long EARLIER_ROUNDS = 10_000_000;
  private static final int HOT_EVERY = 100;
  private static final int CATEGORIES = 5;
  private static final int NAMES = 2_000;
  private static final int VOCABULARY = 20_000;
  private static final List<String> STATES = List.of("AZ", "CA", "ID", "OR", "WA", "WY");

  /** The same stretch of time with fewer events. */
  public Generator thinnedBy(int divisor) {
    return new Generator(events / divisor, eventsPerSecond / divisor, activeSeconds);
  }

  /** The numbers of the events of these kinds. */
  public IntStream numbersOf(Set<Kind> kinds) {
    return IntStream.range(0, events).filter(number -> kinds.contains(Kind.of(number)));
  }

  /** An auction lasts from a second to this long, so about half of that on average. */
  public Duration longestAuction() {
    return Duration.ofSeconds(2L * activeSeconds);
  }

  public Event event(int number) {
    SplittableRandom random = new SplittableRandom(SEED + number);
    long timeMs = START_MS + 1000L * (number / eventsPerSecond);
    long newestPerson = EARLIER_ROUNDS + number / ROUND;
    long newestAuction =
        newestPerson * AUCTIONS_IN_ROUND + Math.min(number % ROUND, AUCTIONS_IN_ROUND);
    return switch (Kind.of(number)) {
      case PERSONS -> person(newestPerson, timeMs, random);
      case AUCTIONS -> auction(newestAuction, newestPerson, timeMs, random);
      case BIDS -> bid(newestAuction, newestPerson, timeMs, random);
    };
  }

  private static Person person(long id, long timeMs, SplittableRandom random) {
    String name = Words.phrase(random, 2, NAMES);
    return new Person(
        id,
        name,
        name.replace(' ', '.') + "@" + Words.phrase(random, 1, NAMES) + ".example",
        String.format(Locale.ROOT, "%016d", random.nextLong(10_000_000_000_000_000L)),
        Words.phrase(random, 1, NAMES),
        STATES.get(random.nextInt(STATES.size())),
        timeMs,
        text(random, 18));
  }

  private Auction auction(long id, long newestPerson, long timeMs, SplittableRandom random) {
    long initialBid = price(random);
    return new Auction(
        id,
        text(random, 3),
        text(random, 15),
        initialBid,
        initialBid + price(random),
        timeMs,
        timeMs + 1000 * (1 + random.nextLong(longestAuction().toSeconds())),
        choose(newestPerson, activePeople(), 0.75, random),
        FIRST_CATEGORY + random.nextLong(CATEGORIES),
        text(random, 50));
  }

  private Bid bid(long newestAuction, long newestPerson, long timeMs, SplittableRandom random) {
    return new Bid(
        choose(newestAuction, activePeople() * AUCTIONS_IN_ROUND, 0.5, random),
        // One behind, so that the hot bidder is not the hot seller.
        choose(newestPerson, activePeople(), 0.75, random) - 1,
        price(random),
        timeMs,
        text(random, 10));
  }

  private long activePeople() {
    return Math.max(1, (long) activeSeconds * eventsPerSecond / ROUND);
  }

  private static long choose(long newest, long active, double hotShare, SplittableRandom random) {
    return newest - (random.nextDouble() < hotShare ? newest % HOT_EVERY : random.nextLong(active));
  }

  /** From one dollar to a million, with each power of ten as likely as the others. */
  private static long price(SplittableRandom random) {
    return Math.round(100 * StrictMath.pow(10, 6 * random.nextDouble()));
  }

  private static String text(SplittableRandom random, int meanWords) {
    int spread = meanWords / 3;
    return Words.phrase(random, meanWords + random.nextInt(-spread, spread + 1), VOCABULARY);
  }
}
