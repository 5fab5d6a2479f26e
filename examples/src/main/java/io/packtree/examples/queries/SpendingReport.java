package io.packtree.examples.queries;

import static io.packtree.query.AggregateQuery.average;
import static io.packtree.query.AggregateQuery.count;
import static io.packtree.query.AggregateQuery.max;
import static io.packtree.query.AggregateQuery.min;
import static io.packtree.query.AggregateQuery.sum;
import static io.packtree.query.AggregateQuery.top;
import static io.packtree.query.AggregateQuery.topTotals;
import static io.packtree.query.Field.LONG_KEY;
import static io.packtree.query.Field.LONG_VALUE;

import io.packtree.query.AggregateQuery;
import io.packtree.query.Condition;
import io.packtree.query.Ranked;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.StateQueryRequest;

/**
 * Questions to the totals by customer, in all and by minute. Their partitions must all be on this
 * instance.
 */
record SpendingReport(KafkaStreams streams, PositionBound bound) {
  List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add("Customers: " + ask(count()));
    lines.add("Spent in all: " + ask(sum(LONG_VALUE)));
    ask(average(LONG_VALUE)).value().ifPresent(mean -> lines.add("Average: " + mean));
    ask(min(LONG_VALUE)).ifPresent(least -> lines.add("Least: " + least));
    ask(max(LONG_VALUE)).ifPresent(most -> lines.add("Most: " + most));
    lines.add(
        "Spent by customers 10 to 19: " + ask(sum(LONG_VALUE).where(LONG_KEY.between(10L, 19L))));
    lines.add("Customers above 9000: " + ask(count().where(LONG_VALUE.greaterThan(9000L))));
    lines.add("Round totals: " + ask(count().where(LONG_VALUE.matches(total -> total % 100 == 0))));
    for (Ranked<Long> best : ask(top(3, LONG_VALUE))) {
      lines.add("Customer " + best.key(new LongDeserializer()) + " spent " + best.number());
    }
    lines.add("Spent by customers 5 to 15 with totals above 100: " + sumSoFar());
    // The purchases of the last minute have just come in.
    lines.addAll(byMinute(LiveQueries.OPENING_TIME.plus(Duration.ofMinutes(9))));
    return lines;
  }

  private List<String> byMinute(Instant now) {
    var lastFiveMinutes = Condition.timeBetween(now.minus(Duration.ofMinutes(4)), now);
    var busiest = topTotals(10, LONG_VALUE).where(lastFiveMinutes);
    var eachWindow = sum(LONG_VALUE).perWindow();

    List<String> lines = new ArrayList<>();
    Ranked<BigInteger> first = ask(LiveQueries.MINUTES, busiest).get(0);
    lines.add(
        "In the last five minutes, customer %d spent %s"
            .formatted(first.key(new LongDeserializer()), first.number()));
    lines.add("Spent in each minute: " + ask(LiveQueries.MINUTES, eachWindow).values());
    return lines;
  }

  /** The shortest form of a query: it takes the local partitions as they are now. */
  private BigInteger sumSoFar() {
    var query =
        sum(LONG_VALUE).where(LONG_KEY.between(5L, 15L)).where(LONG_VALUE.greaterThan(100L));
    BigInteger sum =
        query.merge(streams.query(StateQueryRequest.inStore("totals").withQuery(query)));
    return sum;
  }

  private <R> R ask(AggregateQuery<R> query) {
    return ask(LiveQueries.TOTALS, query);
  }

  private <R> R ask(String store, AggregateQuery<R> query) {
    return query.merge(
        streams.query(
            StateQueryRequest.inStore(store)
                .withQuery(query)
                .withPartitions(LiveQueries.PARTITIONS)
                .withPositionBound(bound)));
  }
}
