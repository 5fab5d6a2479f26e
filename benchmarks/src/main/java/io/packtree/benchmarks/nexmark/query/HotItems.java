package io.packtree.benchmarks.nexmark.query;

import java.time.Duration;
import java.util.Comparator;
import java.util.function.BinaryOperator;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.TimeWindows;

/**
 * Query 5: which auction had the most bids in the last ten seconds, asked every two? Of several,
 * the newest is named and not all, so that a window has one result.
 *
 * <p>Counts only rise, so the result is the same whichever updates the record cache holds back.
 */
final class HotItems {
  private static final Duration ADVANCE = Duration.ofSeconds(2);

  record Count(long auction, long bids) {}

  private static final Comparator<Count> BY_BIDS =
      Comparator.comparingLong(Count::bids).thenComparingLong(Count::auction);

  private HotItems() {}

  /** Keyed by the window's start. */
  static KStream<Long, Count> of(Sources sources) {
    return sources
        .bids()
        .groupByKey()
        .windowedBy(TimeWindows.ofSizeAndGrace(Dsl.WINDOW, Dsl.GRACE).advanceBy(ADVANCE))
        .aggregate(
            () -> new Count(0, 0),
            (auction, bid, count) -> new Count(auction, count.bids() + 1),
            Dsl.storedAs(Count.class))
        .toStream()
        .groupBy((auction, count) -> auction.window().start(), Dsl.groupedAs(Count.class))
        .reduce(BinaryOperator.maxBy(BY_BIDS)::apply)
        .toStream();
  }
}
