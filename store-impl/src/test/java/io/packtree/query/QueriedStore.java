package io.packtree.query;

import io.packtree.streams.FakeContext;
import io.packtree.streams.PackTreeStores;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.KeyValueStore;

/** An open store of plain values, without Streams' wrappers. */
final class QueriedStore implements AutoCloseable {
  final FakeContext context;
  final KeyValueStore<Bytes, byte[]> store;

  QueriedStore(Path directory, Map<String, ?> properties) {
    context = new FakeContext(directory, properties);
    store = context.open(PackTreeStores.keyValueStore("store").get());
  }

  void put(byte[] key, byte[] value) {
    store.put(Bytes.wrap(key), value);
  }

  <R> QueryResult<R> query(AggregateQuery<R> query) {
    return store.query(query, PositionBound.unbounded(), new QueryConfig(false));
  }

  <R> R ask(AggregateQuery<R> query) {
    return query(query).getResult();
  }

  @Override
  public void close() {
    store.close();
  }
}
