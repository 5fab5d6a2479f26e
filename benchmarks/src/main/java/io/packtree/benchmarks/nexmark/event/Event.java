package io.packtree.benchmarks.nexmark.event;

/** Something that happens on the auction site. Prices are in cents, times in epoch milliseconds. */
public sealed interface Event {
  /** The key of the event's record. */
  long key();

  long dateTime();

  /** Someone registers. */
  record Person(
      long id,
      String name,
      String emailAddress,
      String creditCard,
      String city,
      String state,
      long dateTime,
      String extra)
      implements Event {
    @Override
    public long key() {
      return id;
    }
  }

  /** Someone offers an item. */
  record Auction(
      long id,
      String itemName,
      String description,
      long initialBid,
      long reserve,
      long dateTime,
      long expires,
      long seller,
      long category,
      String extra)
      implements Event {
    @Override
    public long key() {
      return id;
    }
  }

  /** Someone bids on an item. */
  record Bid(long auction, long bidder, long price, long dateTime, String extra) implements Event {
    @Override
    public long key() {
      return auction;
    }
  }
}
