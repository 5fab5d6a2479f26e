package io.packtree.benchmarks.nexmark.query;

import static java.util.stream.Collectors.groupingBy;

import io.packtree.benchmarks.nexmark.event.Event;
import io.packtree.benchmarks.nexmark.event.Event.Auction;
import io.packtree.benchmarks.nexmark.event.Event.Bid;
import io.packtree.benchmarks.nexmark.event.Event.Person;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The queries' final results from loops over all events, with none of the topologies' code. */
record PlainJava(List<Person> persons, List<Auction> auctions, List<Bid> bids) {
  private static final long WINDOW_MS = 10_000;

  static PlainJava of(List<Event> events) {
    return new PlainJava(
        only(events, Person.class), only(events, Auction.class), only(events, Bid.class));
  }

  private static <T> List<T> only(List<Event> events, Class<T> type) {
    return events.stream().filter(type::isInstance).map(type::cast).toList();
  }

  Map<?, ?> results(Query query) {
    return switch (query) {
      case Q3 -> localItems();
      case Q4 -> averagePrices();
      case Q5 -> hotItems();
      case Q7 -> highestBids();
      case Q8 -> newSellers();
      case Q11 -> sessions();
    };
  }

  private Map<Long, Object> localItems() {
    Map<Long, Object> results = new HashMap<>();
    for (Auction auction : auctions) {
      for (Person seller : persons) {
        if (auction.seller() == seller.id()
            && auction.category() == 10
            && seller.state().matches("OR|ID|CA")) {
          results.put(
              auction.id(),
              new LocalItems.Suggestion(
                  seller.name(), seller.city(), seller.state(), auction.id()));
        }
      }
    }
    return results;
  }

  private Map<Long, Object> averagePrices() {
    Map<Long, List<Long>> winning = new HashMap<>();
    for (Auction auction : auctions) {
      bids.stream()
          .filter(bid -> bid.auction() == auction.id())
          .filter(
              bid -> auction.dateTime() <= bid.dateTime() && bid.dateTime() <= auction.expires())
          .mapToLong(Bid::price)
          .max()
          .ifPresent(
              price ->
                  winning.computeIfAbsent(auction.category(), any -> new ArrayList<>()).add(price));
    }
    Map<Long, Object> results = new HashMap<>();
    winning.forEach(
        (category, prices) -> {
          long total = prices.stream().mapToLong(Long::longValue).sum();
          results.put(
              category, new AveragePrices.Average(total, prices.size(), total / prices.size()));
        });
    return results;
  }

  private Map<Long, Object> hotItems() {
    Map<Long, SortedMap<Long, Long>> counts = new HashMap<>();
    for (Bid bid : bids) {
      long time = bid.dateTime();
      for (long start = time - time % 2000; start > time - WINDOW_MS; start -= 2000) {
        counts.computeIfAbsent(start, any -> new TreeMap<>()).merge(bid.auction(), 1L, Long::sum);
      }
    }
    Map<Long, Object> results = new HashMap<>();
    counts.forEach(
        (start, byAuction) -> {
          long most = Collections.max(byAuction.values());
          byAuction.values().removeIf(count -> count < most);
          results.put(start, new HotItems.Count(byAuction.lastKey(), most));
        });
    return results;
  }

  private Map<Long, Object> highestBids() {
    Map<Long, Object> results = new HashMap<>();
    bids.stream()
        .collect(groupingBy(bid -> bid.dateTime() - bid.dateTime() % WINDOW_MS))
        .forEach((start, inWindow) -> results.put(start, highest(inWindow)));
    return results;
  }

  private Map<Long, Object> newSellers() {
    Map<Long, Object> results = new HashMap<>();
    for (Person person : persons) {
      long start = person.dateTime() - person.dateTime() % WINDOW_MS;
      for (Auction auction : auctions) {
        if (auction.seller() == person.id()
            && start <= auction.dateTime()
            && auction.dateTime() < start + WINDOW_MS) {
          results.put(
              auction.id(),
              new NewSellers.Opening(person.id(), person.name(), auction.id(), auction.reserve()));
        }
      }
    }
    return results;
  }

  private Map<String, Object> sessions() {
    Map<String, Object> results = new HashMap<>();
    for (List<Bid> own : bids.stream().collect(groupingBy(Bid::bidder)).values()) {
      int first = 0;
      for (int last = 0; last < own.size(); last++) {
        long end = own.get(last).dateTime();
        if (last + 1 == own.size() || own.get(last + 1).dateTime() - end > WINDOW_MS) {
          List<Bid> session = own.subList(first, last + 1);
          results.put(
              own.get(first).bidder() + " " + own.get(first).dateTime() + " " + end,
              new UserSessions.Session(session.size(), highest(session)));
          first = last + 1;
        }
      }
    }
    return results;
  }

  private static Bid highest(List<Bid> some) {
    return Collections.max(some, Comparator.comparingLong(Bid::price));
  }
}
