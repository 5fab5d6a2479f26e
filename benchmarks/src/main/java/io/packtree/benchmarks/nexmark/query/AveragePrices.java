package io.packtree.benchmarks.nexmark.query;

import io.packtree.benchmarks.nexmark.event.Event.Auction;
import io.packtree.benchmarks.nexmark.event.Event.Bid;
import java.time.Duration;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.KStream;

/**
 * Query 4: the average winning price in each category. An auction is won by the highest bid between
 * its start and its expiry.
 *
 * <p>The original counts an auction once it has closed. The DSL has no timer for each key, so this
 * counts its highest bid so far and corrects the average, as the SQL versions of the query do.
 */
final class AveragePrices {
  record Offer(long category, long price, boolean inTime) {
    static Offer of(Auction auction, Bid bid) {
      return new Offer(auction.category(), bid.price(), bid.dateTime() <= auction.expires());
    }
  }

  record Average(long total, long auctions, long price) {
    Average plus(long addedTotal, long addedAuctions) {
      long sum = total + addedTotal;
      long count = auctions + addedAuctions;
      return new Average(sum, count, count == 0 ? 0 : sum / count);
    }
  }

  private AveragePrices() {}

  /** Keyed by category. */
  static KStream<Long, Average> of(Sources sources, Duration longestAuction) {
    return sources
        .auctions()
        .join(
            sources.bids(),
            Offer::of,
            Dsl.followedWithin(longestAuction),
            Dsl.joinedAs(Auction.class, Bid.class))
        .filter((auction, offer) -> offer.inTime())
        .groupByKey(Dsl.groupedAs(Offer.class))
        .reduce((one, other) -> one.price() >= other.price() ? one : other)
        .groupBy(
            (auction, best) -> KeyValue.pair(best.category(), best), Dsl.groupedAs(Offer.class))
        .aggregate(
            () -> new Average(0, 0, 0),
            (category, best, average) -> average.plus(best.price(), 1),
            (category, outbid, average) -> average.plus(-outbid.price(), -1),
            Dsl.storedAs(Average.class))
        .toStream();
  }
}
