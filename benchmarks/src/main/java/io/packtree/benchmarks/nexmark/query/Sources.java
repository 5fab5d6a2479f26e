package io.packtree.benchmarks.nexmark.query;

import io.packtree.benchmarks.nexmark.event.Event;
import io.packtree.benchmarks.nexmark.event.Event.Auction;
import io.packtree.benchmarks.nexmark.event.Event.Bid;
import io.packtree.benchmarks.nexmark.event.Event.Person;
import io.packtree.benchmarks.nexmark.event.Kind;
import org.apache.kafka.streams.kstream.KStream;

/** The streams that a query can read. People and auctions are keyed by id, bids by auction. */
public interface Sources {
  <V extends Event> KStream<Long, V> stream(Kind kind, Class<V> type);

  default KStream<Long, Person> persons() {
    return stream(Kind.PERSONS, Person.class);
  }

  default KStream<Long, Auction> auctions() {
    return stream(Kind.AUCTIONS, Auction.class);
  }

  default KStream<Long, Bid> bids() {
    return stream(Kind.BIDS, Bid.class);
  }
}
