package io.packtree.examples.demo;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The events to process, and the answer that they must give, worked out without Kafka.
 *
 * @param totals the totals, which also say how many decimals an amount is sent with
 */
record Workload(List<Event> events, Totals totals) {
  private static final long FIRST_ID = 10_000_000;
  private static final long FIRST_TIMESTAMP_MS = 1_700_000_000_000L;

  static Workload of(List<Event> events) throws BadInputException {
    int decimals = 0;
    for (Event event : events) {
      decimals = Math.max(decimals, event.amount().stripTrailingZeros().scale());
    }
    Map<Long, Long> totals = new HashMap<>();
    for (Event event : events) {
      try {
        totals.merge(event.id(), units(event, decimals), Math::addExact);
      } catch (ArithmeticException e) {
        throw new BadInputException(
            "the total of id %s does not fit in 64 bits when kept with %s decimals. Round the amounts, or give them in a larger unit."
                .formatted(event.id(), decimals));
      }
    }
    return new Workload(events, new Totals(totals, decimals));
  }

  /** Returns the same events each time: purchases by customers drawn evenly from a range of ids. */
  static Workload generate(int count) throws BadInputException {
    SplittableRandom random = new SplittableRandom(1);
    List<Event> events = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      long id = FIRST_ID + random.nextLong(count);
      events.add(
          new Event(id, FIRST_TIMESTAMP_MS + i, BigDecimal.valueOf(random.nextInt(1, 10_000))));
    }
    return of(events);
  }

  /** Returns the event's amount as the whole number that the application adds up. */
  long units(Event event) {
    return units(event, totals.decimals());
  }

  private static long units(Event event, int decimals) {
    return event.amount().movePointRight(decimals).longValueExact();
  }
}
