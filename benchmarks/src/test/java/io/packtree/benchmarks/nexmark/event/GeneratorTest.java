package io.packtree.benchmarks.nexmark.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.benchmarks.nexmark.event.Event.Bid;
import java.util.Collection;
import java.util.Comparator;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GeneratorTest {
  private static final Generator GENERATOR = new Generator(20_000, 1000, 300);

  @Test
  void hasOnePersonAndThreeAuctionsFor46Bids() {
    assertThat(all(Kind.PERSONS).map(Event::key).distinct()).hasSize(400);
    assertThat(all(Kind.AUCTIONS).map(Event::key).distinct()).hasSize(1200);
    assertThat(all(Kind.BIDS)).hasSize(18_400).hasOnlyElementsOfType(Bid.class);
  }

  @Test
  void repeatsItself() {
    assertThat(all(Kind.AUCTIONS).toList()).isEqualTo(all(Kind.AUCTIONS).toList());
  }

  @Test
  void aFewAuctionsAndBiddersAreHot() {
    assertThat(shareOfTheTop(13, all(Kind.BIDS).map(Event::key))).isBetween(0.48, 0.52);
    assertThat(shareOfTheTop(4, all(Kind.BIDS).map(bid -> ((Bid) bid).bidder())))
        .isBetween(0.73, 0.77);
  }

  private static double shareOfTheTop(int ids, Stream<Long> named) {
    Collection<Long> counts =
        named.collect(Collectors.groupingBy(id -> id, Collectors.counting())).values();
    long top = counts.stream().sorted(Comparator.reverseOrder()).limit(ids).reduce(0L, Long::sum);
    return top / (double) counts.stream().reduce(0L, Long::sum);
  }

  private static Stream<Event> all(Kind kind) {
    return GENERATOR.numbersOf(Set.of(kind)).mapToObj(GENERATOR::event);
  }
}
