package io.packtree.benchmarks.nexmark.query;

import io.packtree.benchmarks.nexmark.event.Event.Auction;
import io.packtree.benchmarks.nexmark.event.Event.Person;
import io.packtree.benchmarks.nexmark.event.Generator;
import java.util.Set;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;

/**
 * Query 3: who in Oregon, Idaho or California sells in one category? A foreign-key join of two
 * tables, so it does not matter whether the seller or the auction comes first.
 */
final class LocalItems {
  private static final Set<String> STATES = Set.of("OR", "ID", "CA");

  record Suggestion(String name, String city, String state, long auction) {}

  private LocalItems() {}

  /** Keyed by auction. */
  static KStream<Long, Suggestion> of(Sources sources) {
    KTable<Long, Person> locals =
        sources
            .persons()
            .filter((id, person) -> STATES.contains(person.state()))
            .toTable(Dsl.storedAs(Person.class));
    return sources
        .auctions()
        .filter((id, auction) -> auction.category() == Generator.FIRST_CATEGORY)
        .toTable(Dsl.storedAs(Auction.class))
        .join(
            locals,
            (Auction auction) -> auction.seller(),
            (auction, seller) ->
                new Suggestion(seller.name(), seller.city(), seller.state(), auction.id()))
        .toStream();
  }
}
