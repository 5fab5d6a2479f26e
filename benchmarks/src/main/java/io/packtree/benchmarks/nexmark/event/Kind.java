package io.packtree.benchmarks.nexmark.event;

/** The kinds of event, each of which has a topic. */
public enum Kind {
  PERSONS,
  AUCTIONS,
  BIDS;

  /** The events repeat in rounds of one person, three auctions and 46 bids. */
  static final int ROUND = 50;

  static final int AUCTIONS_IN_ROUND = 3;

  /** The kind of the event with this number. */
  public static Kind of(int number) {
    int place = number % ROUND;
    return place == 0 ? PERSONS : place <= AUCTIONS_IN_ROUND ? AUCTIONS : BIDS;
  }
}
