package io.packtree.benchmarks.nexmark.query;

import io.packtree.benchmarks.nexmark.event.Event.Auction;
import io.packtree.benchmarks.nexmark.event.Event.Person;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.KStream;

/**
 * Query 8: who opened an auction in the ten seconds in which they registered? The DSL joins streams
 * over sliding windows only, so a filter keeps the pairs that share a tumbling one.
 */
final class NewSellers {
  record Opening(long seller, String name, long auction, long reserve) {}

  private record Pair(Person seller, Auction auction) {
    boolean sharesWindow() {
      long windowMs = Dsl.WINDOW.toMillis();
      return seller.dateTime() / windowMs == auction.dateTime() / windowMs;
    }

    Opening opening() {
      return new Opening(seller.id(), seller.name(), auction.id(), auction.reserve());
    }
  }

  private NewSellers() {}

  /** Keyed by auction. */
  static KStream<Long, Opening> of(Sources sources) {
    return sources
        .persons()
        .join(
            sources.auctions().selectKey((id, auction) -> auction.seller()),
            Pair::new,
            Dsl.followedWithin(Dsl.WINDOW),
            Dsl.joinedAs(Person.class, Auction.class))
        .filter((seller, pair) -> pair.sharesWindow())
        .map((seller, pair) -> KeyValue.pair(pair.auction().id(), pair.opening()));
  }
}
