package io.packtree.benchmarks.nexmark.query;

import io.packtree.benchmarks.nexmark.event.Event.Bid;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.SessionWindows;

/**
 * Query 11: how many bids did each person make in each session? A session also keeps its highest
 * bid, which the usual query does not: counts alone would be a few megabytes, and fit any cache.
 */
final class UserSessions {
  record Session(long bids, Bid highest) {
    Session merge(Session other) {
      return new Session(bids + other.bids, Dsl.higher(highest, other.highest));
    }
  }

  private UserSessions() {}

  /** Keyed by bidder, start and end. A session that grows is deleted under its old key. */
  static KStream<String, Session> of(Sources sources) {
    return sources
        .bids()
        .map((auction, bid) -> KeyValue.pair(bid.bidder(), new Session(1, bid)))
        .groupByKey(Dsl.groupedAs(Session.class))
        .windowedBy(SessionWindows.ofInactivityGapAndGrace(Dsl.WINDOW, Dsl.GRACE))
        .reduce(Session::merge)
        .toStream(
            (bidder, session) ->
                bidder.key() + " " + bidder.window().start() + " " + bidder.window().end());
  }
}
