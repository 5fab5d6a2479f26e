package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.bytes.ByteArrays;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.WindowRangeQuery;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlySessionStore;
import org.apache.kafka.streams.state.SessionStore;
import org.jspecify.annotations.Nullable;

/** The session store. Its changelog keys are Kafka's: key, i64 end, i64 start. */
class PackTreeSessionStore extends SegmentedStore implements SessionStore<Bytes, byte[]> {
  /** Loads only on Kafka Streams 4.3 and later. */
  static class WithHeaders extends PackTreeSessionStore implements HeadersBytesStore {
    WithHeaders(SessionSpec spec) {
      super(spec);
    }
  }

  private final SessionReader reader =
      new SessionReader(new SegmentReader(this, IsolationLevel.READ_UNCOMMITTED));

  PackTreeSessionStore(SessionSpec spec) {
    super(spec.store(), spec.retention(), true, spec.byTime());
  }

  @Override
  public void put(Windowed<Bytes> session, byte @Nullable [] aggregate) {
    write(bytesOf(session.key()), session.window().end(), session.window().start(), aggregate);
  }

  @Override
  public void remove(Windowed<Bytes> session) {
    remove(bytesOf(session.key()), session.window().end(), session.window().start());
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(long minEndMs, long maxEndMs) {
    if (index() == null) {
      throw new UnsupportedOperationException(
          ("Store %s cannot find sessions by their end alone. For emit-on-close, let"
                  + " PackTreeDslStoreSuppliers make the store instead of passing a supplier.")
              .formatted(name()));
    }
    return reader.endingBetween(minEndMs, maxEndMs);
  }

  @Override
  public byte @Nullable [] fetchSession(Bytes key, long startMs, long endMs) {
    return reader.fetchSession(key, startMs, endMs);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(
      Bytes key, long minEndMs, long maxStartMs) {
    return reader.findSessions(key, minEndMs, maxStartMs);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(Bytes key) {
    return reader.fetch(key);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFindSessions(
      Bytes key, long minEndMs, long maxStartMs) {
    return reader.backwardFindSessions(key, minEndMs, maxStartMs);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(Bytes key) {
    return reader.backwardFetch(key);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(
      @Nullable Bytes first, @Nullable Bytes last, long minEndMs, long maxStartMs) {
    return reader.findSessions(first, last, minEndMs, maxStartMs);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(
      @Nullable Bytes first, @Nullable Bytes last) {
    return reader.fetch(first, last);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFindSessions(
      @Nullable Bytes first, @Nullable Bytes last, long minEndMs, long maxStartMs) {
    return reader.backwardFindSessions(first, last, minEndMs, maxStartMs);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(
      @Nullable Bytes first, @Nullable Bytes last) {
    return reader.backwardFetch(first, last);
  }

  @Override
  public ReadOnlySessionStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    return reader.readOnly(level);
  }

  @Override
  long earliestVisibleMs(long streamTimeMs) {
    return streamTimeMs - retentionPeriod() + 1;
  }

  @Override
  int changelogSuffixBytes() {
    return 2 * Long.BYTES;
  }

  @Override
  long tiebreakOf(byte[] changelogKey) {
    return ByteArrays.number(changelogKey, changelogKey.length - Long.BYTES, Long.BYTES);
  }

  @Override
  @Nullable RowIterator<?> answer(Query<?> query, IsolationLevel level) {
    return query instanceof WindowRangeQuery<?, ?> scan
            && scan.getKey().orElse(null) instanceof Bytes key
        ? reader.readOnly(level).fetch(key)
        : null;
  }
}
