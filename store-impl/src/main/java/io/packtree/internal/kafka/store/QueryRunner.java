package io.packtree.internal.kafka.store;

import io.packtree.internal.engine.aggregate.Aggregation;
import io.packtree.internal.engine.aggregate.Subject;
import io.packtree.internal.engine.batch.UnsuitableQueryException;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.kafka.open.ReadView;
import java.util.function.Supplier;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.MultiVersionedKeyQuery;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.RangeQuery;
import org.apache.kafka.streams.query.VersionedKeyQuery;
import org.apache.kafka.streams.query.WindowKeyQuery;
import org.apache.kafka.streams.query.WindowRangeQuery;
import org.apache.kafka.streams.state.VersionedBytesStore;

/** Runs an IQv2 query so that its result reflects exactly the position that comes with it. */
record QueryRunner(AbstractStore store, ReadView view) {
  private record Begun(Position position, Supplier<QueryResult<?>> rest) {}

  <R> QueryResult<R> run(Query<R> query, PositionBound bound, QueryConfig config) {
    long startNs = System.nanoTime();
    Begun begun = view.database().atomically(() -> begin(query, bound));
    QueryResult<?> untyped;
    try {
      untyped = begun.rest().get();
    } catch (StorageException e) {
      untyped = failed(e);
    }
    @SuppressWarnings("unchecked") // Each store answers a query type with that type's result.
    QueryResult<R> result = (QueryResult<R>) untyped;
    result.setPosition(begun.position());
    if (config.isCollectExecutionInfo()) {
      result.addExecutionInfo(
          "Handled in " + store.getClass() + " in " + (System.nanoTime() - startNs) + "ns");
    }
    return result;
  }

  private Begun begin(Query<?> query, PositionBound bound) {
    Position position = view.position();
    int partition = view.store().context().taskId().partition();
    if (!reaches(position, bound, partition)) {
      return new Begun(
          position,
          () ->
              isOfKnownType(query)
                  ? QueryResult.notUpToBound(position, bound, partition)
                  : QueryResult.forUnknownQueryType(query, store));
    }
    try {
      if (query instanceof Aggregation<?> aggregation) {
        Subject subject = store.subjectOf(view);
        if (subject != null) {
          return new Begun(position, () -> aggregate(aggregation, subject));
        }
      }
      Supplier<QueryResult<?>> rest = store.beginQuery(query, view);
      return new Begun(
          position, rest != null ? rest : () -> QueryResult.forUnknownQueryType(query, store));
    } catch (StorageException e) {
      return new Begun(position, () -> failed(e));
    }
  }

  /**
   * A caller waits and tries again after an unmet bound, which is no use for an unknown type. As on
   * RocksDB, each of Kafka's own types counts as known to every kind of store.
   */
  private boolean isOfKnownType(Query<?> query) {
    return query instanceof KeyQuery
        || query instanceof RangeQuery
        || query instanceof WindowKeyQuery
        || query instanceof WindowRangeQuery
        || query instanceof VersionedKeyQuery
        || query instanceof MultiVersionedKeyQuery
        || (query instanceof Aggregation && !(store instanceof VersionedBytesStore));
  }

  private static boolean reaches(Position position, PositionBound bound, int partition) {
    for (String topic : bound.position().getTopics()) {
      Long wanted = bound.position().getPartitionPositions(topic).get(partition);
      Long reached = position.getPartitionPositions(topic).get(partition);
      if (wanted != null && (reached == null || reached < wanted)) {
        return false;
      }
    }
    return true;
  }

  private QueryResult<?> failed(StorageException cause) {
    return QueryResult.forFailure(FailureReason.STORE_EXCEPTION, store.failure(cause).getMessage());
  }

  private QueryResult<?> aggregate(Aggregation<?> aggregation, Subject subject) {
    try (Snapshot unused = subject.snapshot()) {
      return QueryResult.forResult(aggregation.run(subject));
    } catch (UnsuitableQueryException e) {
      return QueryResult.forFailure(
          FailureReason.STORE_EXCEPTION, "Store " + store.name() + ": " + e.getMessage());
    }
  }
}
