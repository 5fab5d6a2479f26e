package io.packtree.query;

import io.packtree.internal.engine.aggregate.Filter;
import io.packtree.internal.engine.aggregate.Instants;
import io.packtree.internal.engine.entry.KeyRange;
import java.time.Instant;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** A test of each entry, for {@link AggregateQuery#where}. A {@link Field} makes most of them. */
public final class Condition {
  final Filter filter;

  Condition(Filter filter) {
    this.filter = filter;
  }

  /**
   * A range of serialized keys of any type, in the store's order of unsigned bytes. Both ends are
   * included, and null is an open end. For Integer and Long keys use {@link Field#between}.
   */
  public static Condition keyBytesBetween(@Nullable Bytes from, @Nullable Bytes to) {
    return new Condition(
        Filter.within(
            KeyRange.closed(from == null ? null : from.get(), to == null ? null : to.get())));
  }

  /**
   * The windows that start in a range of time, or the sessions that overlap it, as {@code fetchAll}
   * and {@code findSessions} choose them. Both ends are included. It fails the query on a key-value
   * store.
   */
  public static Condition timeBetween(Instant from, Instant to) {
    return new Condition(
        Filter.during(new Filter.Times(Instants.toMillis(from), Instants.toMillis(to))));
  }
}
