package io.packtree.benchmarks.nexmark.query;

import io.packtree.benchmarks.nexmark.event.Event.Bid;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.TimeWindows;

/**
 * Query 7: the highest bid of every ten seconds. Of several at that price one is named and not all,
 * so that a window has one result.
 *
 * <p>SQL versions join the bids with each window's maximum. This takes the highest bid of each
 * auction first and then the highest of those, which is how a topology avoids sending every bid to
 * one task.
 */
final class HighestBids {
  private HighestBids() {}

  /** Keyed by the window's start. */
  static KStream<Long, Bid> of(Sources sources) {
    return sources
        .bids()
        .groupByKey(Dsl.groupedAs(Bid.class))
        .windowedBy(TimeWindows.ofSizeAndGrace(Dsl.WINDOW, Dsl.GRACE))
        .reduce(Dsl::higher)
        .toStream()
        .groupBy((auction, bid) -> auction.window().start(), Dsl.groupedAs(Bid.class))
        .reduce(Dsl::higher)
        .toStream();
  }
}
