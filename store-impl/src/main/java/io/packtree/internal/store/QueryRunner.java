package io.packtree.internal.store;

import io.packtree.internal.file.StorageException;
import io.packtree.internal.state.ReadView;
import java.util.function.Supplier;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;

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
      return new Begun(position, () -> QueryResult.notUpToBound(position, bound, partition));
    }
    try {
      Supplier<QueryResult<?>> rest = store.beginQuery(query, view);
      return new Begun(
          position, rest != null ? rest : () -> QueryResult.forUnknownQueryType(query, store));
    } catch (StorageException e) {
      return new Begun(position, () -> failed(e));
    }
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
}
