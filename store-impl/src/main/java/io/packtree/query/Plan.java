package io.packtree.query;

import static io.packtree.internal.engine.aggregate.Aggregator.map;

import io.packtree.internal.engine.aggregate.Aggregation;
import io.packtree.internal.engine.aggregate.Aggregator;
import io.packtree.internal.engine.aggregate.Filter;
import io.packtree.internal.engine.aggregate.Subject;
import io.packtree.internal.engine.aggregate.Sum;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.StateQueryResult;

/**
 * How a query is computed in one partition, and how two results are combined.
 *
 * @param compute gives results by window, as an {@link Aggregator} does
 */
record Plan<R>(
    String name,
    Filter filter,
    Function<Aggregator, Map<Long, R>> compute,
    BinaryOperator<R> combine)
    implements AggregateQuery<R>, Aggregation<R> {
  private static final String PER_WINDOW = " per window";

  static Plan<Long> count() {
    return new Plan<>(
        "count",
        Filter.ALL,
        aggregator -> map(aggregator.sums(null, Sum.OfEntries::new), Sum::value),
        Long::sum);
  }

  private static <R> Plan<R> over(
      Field<?, ?> field,
      String name,
      Function<Aggregator, Map<Long, R>> compute,
      BinaryOperator<R> combine) {
    return new Plan<>(name + " of " + field, Filter.reading(field.operand), compute, combine);
  }

  static <S extends Number> Plan<S> sum(Field<?, S> field) {
    return over(
        field,
        "sum",
        aggregator -> map(aggregator.sums(field.operand, field::newSum), Sum::value),
        field::add);
  }

  static <S extends Number> Plan<Average<S>> average(Field<?, S> field) {
    return over(
        field,
        "average",
        aggregator ->
            map(
                aggregator.sums(field.operand, field::newSum),
                sum -> new Average<>(sum.value(), sum.count())),
        (a, b) -> new Average<>(field.add(a.sum(), b.sum()), a.count() + b.count()));
  }

  static <N extends Number & Comparable<N>> Plan<Optional<N>> extreme(
      Field<N, ?> field, boolean greatest) {
    Comparator<N> bestFirst = bestFirst(N::compareTo, greatest);
    return over(
        field,
        greatest ? "max" : "min",
        aggregator ->
            map(
                aggregator.nth(field.operand, 1, greatest),
                rank -> rank.stream().mapToObj(field.fromRank).findAny()),
        (a, b) -> Stream.concat(a.stream(), b.stream()).min(bestFirst));
  }

  static <N extends Number & Comparable<N>> Plan<List<Ranked<N>>> leaders(
      int n, Field<N, ?> field, boolean greatest) {
    return ranking(
        field,
        (greatest ? "top " : "bottom ") + n,
        n,
        bestFirst(N::compareTo, greatest),
        (aggregator, sink) ->
            aggregator.leaders(
                field.operand,
                n,
                greatest,
                (window, key, rank) -> sink.accept(window, key, field.fromRank.apply(rank))));
  }

  static <S extends Number> Plan<List<Ranked<S>>> leadingTotals(
      int n, Field<?, S> field, boolean greatest) {
    return ranking(
        field,
        (greatest ? "top " : "bottom ") + n + " totals",
        n,
        bestFirst(field::compare, greatest),
        (aggregator, sink) -> aggregator.keyTotals(field.operand, field::newSum, sink));
  }

  private static <N> Comparator<N> bestFirst(Comparator<N> ascending, boolean greatest) {
    return greatest ? ascending.reversed() : ascending;
  }

  private static <N extends Number> Plan<List<Ranked<N>>> ranking(
      Field<?, ?> field,
      String name,
      int n,
      Comparator<N> bestFirst,
      BiConsumer<Aggregator, Aggregator.Sink<N>> candidates) {
    if (n < 1) {
      throw new IllegalArgumentException("There is no " + name + "; ask for at least 1 entry");
    }
    Supplier<Ranking<N>> fresh = () -> new Ranking<>(n, bestFirst);
    return over(
        field,
        name,
        aggregator -> {
          Map<Long, Ranking<N>> rankings = aggregator.seed(fresh);
          Aggregator.Sink<N> sink =
              (window, key, number) ->
                  rankings.computeIfAbsent(window, unused -> fresh.get()).offer(key, number);
          candidates.accept(aggregator, sink);
          if (rankings.values().stream().anyMatch(Ranking::needsAnotherRound)) {
            rankings.values().forEach(Ranking::beginAnotherRound);
            candidates.accept(aggregator, sink);
          }
          return map(rankings, Ranking::result);
        },
        (a, b) -> fresh.get().offerAll(a).offerAll(b).result());
  }

  @Override
  public AggregateQuery<R> where(Condition condition) {
    return new Plan<>(name, filter.and(condition.filter), compute, combine);
  }

  @Override
  public AggregateQuery<SortedMap<Instant, R>> perWindow() {
    if (name.endsWith(PER_WINDOW)) {
      throw new IllegalStateException("The query is per window already; call perWindow only once");
    }
    return new Plan<>(
        name + PER_WINDOW,
        filter.and(Filter.WINDOWS),
        aggregator ->
            Map.of(Aggregator.WHOLE_STORE, byStart(compute.apply(aggregator.perWindow()))),
        (a, b) -> {
          SortedMap<Instant, R> both = new TreeMap<>(a);
          b.forEach((start, result) -> both.merge(start, result, combine));
          return Collections.unmodifiableSortedMap(both);
        });
  }

  private static <R> SortedMap<Instant, R> byStart(Map<Long, R> results) {
    SortedMap<Instant, R> sorted = new TreeMap<>();
    results.forEach((startMs, result) -> sorted.put(Instant.ofEpochMilli(startMs), result));
    return Collections.unmodifiableSortedMap(sorted);
  }

  @Override
  public R run(Subject subject) {
    return Objects.requireNonNull(
        compute.apply(new Aggregator(subject, filter, false)).get(Aggregator.WHOLE_STORE));
  }

  @Override
  public R merge(StateQueryResult<R> result) {
    List<R> results = new ArrayList<>();
    if (result.getGlobalResult() != null) {
      results.add(resultOf("the global store", result.getGlobalResult()));
    }
    // In the partitions' order, so that doubles always add up to the same.
    new TreeMap<>(result.getPartitionResults())
        .forEach((partition, one) -> results.add(resultOf("partition " + partition, one)));
    if (results.isEmpty()) {
      throw new InvalidStateStoreException(
          ("No partition answered the %s: this instance has none of the store now. Ask another"
                  + " instance, or again after the rebalance.")
              .formatted(name));
    }
    return merge(results);
  }

  private R resultOf(String source, QueryResult<R> result) {
    if (result.isSuccess()) {
      return result.getResult();
    }
    String message =
        "The %s failed in %s (%s): %s"
            .formatted(name, source, result.getFailureReason(), result.getFailureMessage());
    throw switch (result.getFailureReason()) {
      case NOT_ACTIVE, NOT_PRESENT, NOT_UP_TO_BOUND -> new InvalidStateStoreException(message);
      default -> new StreamsException(message);
    };
  }

  @Override
  public R merge(Collection<R> results) {
    return results.stream()
        .reduce(combine)
        .orElseThrow(() -> new IllegalArgumentException("There are no results to merge"));
  }

  @Override
  public String toString() {
    return "AggregateQuery(" + name + ")";
  }
}
