package io.packtree.query;

import io.packtree.internal.aggregate.Aggregation;
import io.packtree.internal.aggregate.Aggregator;
import io.packtree.internal.aggregate.Filter;
import io.packtree.internal.database.Snapshot;
import io.packtree.internal.leaf.Envelope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.StateQueryResult;

/** How a query is computed in one partition, and how two results are combined. */
record Plan<R>(
    String name, Filter filter, Function<Aggregator, R> compute, BinaryOperator<R> combine)
    implements AggregateQuery<R>, Aggregation<R> {

  static Plan<Long> count() {
    return new Plan<>("count", Filter.ALL, Aggregator::count, Long::sum);
  }

  private static <R> Plan<R> over(
      Field<?, ?> field, String name, Function<Aggregator, R> compute, BinaryOperator<R> combine) {
    return new Plan<>(name + " of " + field, Filter.reading(field.operand), compute, combine);
  }

  static <S extends Number> Plan<S> sum(Field<?, S> field) {
    return over(field, "sum", aggregator -> field.total(aggregator).sum(), field::add);
  }

  static <S extends Number> Plan<Average<S>> average(Field<?, S> field) {
    return over(
        field,
        "average",
        aggregator -> {
          Aggregator.Total<S> total = field.total(aggregator);
          return new Average<>(total.sum(), total.count());
        },
        (a, b) -> new Average<>(field.add(a.sum(), b.sum()), a.count() + b.count()));
  }

  static <N extends Number & Comparable<N>> Plan<Optional<N>> extreme(
      Field<N, ?> field, boolean greatest) {
    Comparator<N> bestFirst = bestFirst(greatest);
    return over(
        field,
        greatest ? "max" : "min",
        aggregator -> {
          OptionalLong rank = aggregator.nth(field.operand, 1, greatest);
          return rank.stream().mapToObj(field.fromRank).findAny();
        },
        (a, b) -> Stream.concat(a.stream(), b.stream()).min(bestFirst));
  }

  static <N extends Number & Comparable<N>> Plan<List<Ranked<N>>> leaders(
      int n, Field<N, ?> field, boolean greatest) {
    String name = (greatest ? "top " : "bottom ") + n;
    if (n < 1) {
      throw new IllegalArgumentException("There is no " + name + "; ask for at least 1 entry");
    }
    Comparator<Ranked<N>> order =
        Comparator.<Ranked<N>, N>comparing(Ranked::number, bestFirst(greatest))
            .thenComparing(Ranked::keyBytes);
    return over(
        field,
        name,
        aggregator -> {
          List<Ranked<N>> found = new ArrayList<>();
          aggregator.leaders(
              field.operand,
              n,
              greatest,
              (key, rank) -> found.add(new Ranked<>(Bytes.wrap(key), field.fromRank.apply(rank))));
          return firstWithTies(n, found.stream(), order);
        },
        (a, b) -> firstWithTies(n, Stream.concat(a.stream(), b.stream()), order));
  }

  private static <N extends Comparable<N>> Comparator<N> bestFirst(boolean greatest) {
    return greatest ? Comparator.reverseOrder() : Comparator.naturalOrder();
  }

  private static <N extends Number> List<Ranked<N>> firstWithTies(
      int n, Stream<Ranked<N>> entries, Comparator<Ranked<N>> order) {
    List<Ranked<N>> sorted = entries.sorted(order).toList();
    int end = Math.min(n, sorted.size());
    while (end < sorted.size() && sorted.get(end).number().equals(sorted.get(n - 1).number())) {
      end++;
    }
    return List.copyOf(sorted.subList(0, end));
  }

  @Override
  public AggregateQuery<R> where(Condition condition) {
    return new Plan<>(name, filter.and(condition.filter), compute, combine);
  }

  @Override
  public R run(Snapshot snapshot, Envelope envelope) {
    return compute.apply(new Aggregator(snapshot, envelope, filter));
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
