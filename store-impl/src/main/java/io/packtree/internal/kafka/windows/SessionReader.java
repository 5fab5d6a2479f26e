package io.packtree.internal.kafka.windows;

import static io.packtree.internal.engine.aggregate.Instants.toMillis;

import io.packtree.internal.kafka.windows.Scan.Route;
import java.time.Instant;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.state.ReadOnlySessionStore;
import org.jspecify.annotations.Nullable;

/** A session store's reads at one isolation level. */
record SessionReader(SegmentReader reader) implements ReadOnlySessionStore<Bytes, byte[]> {
  private static final long NEVER = Long.MAX_VALUE;

  private RowIterator<Windowed<Bytes>> sessions(Selection selection) {
    return new RowIterator<>(reader.scan(selection, Route.SEGMENTS), SessionReader::sessionOf);
  }

  private static Windowed<Bytes> sessionOf(SegmentKeys keys, byte[] row) {
    return new Windowed<>(
        new Bytes(keys.key(row)), new SessionWindow(keys.tiebreak(row), keys.timeMs(row)));
  }

  RowIterator<Windowed<Bytes>> endingBetween(long fromMs, long toMs) {
    Selection selection = Selection.ofKeys(null, null, fromMs, toMs, NEVER, true);
    return new RowIterator<>(reader.scan(selection, Route.WHOLE_INDEX), SessionReader::sessionOf);
  }

  @Override
  public byte @Nullable [] fetchSession(Bytes key, long startMs, long endMs) {
    return reader.get(key, endMs, startMs);
  }

  @Override
  public byte @Nullable [] fetchSession(Bytes key, Instant start, Instant end) {
    return fetchSession(key, toMillis(start), toMillis(end));
  }

  @Override
  public RowIterator<Windowed<Bytes>> findSessions(Bytes key, long minEndMs, long maxStartMs) {
    return sessions(Selection.ofKey(key, minEndMs, NEVER, maxStartMs, true));
  }

  @Override
  public RowIterator<Windowed<Bytes>> findSessions(Bytes key, Instant minEnd, Instant maxStart) {
    return findSessions(key, toMillis(minEnd), toMillis(maxStart));
  }

  @Override
  public RowIterator<Windowed<Bytes>> fetch(Bytes key) {
    return findSessions(key, 0, NEVER);
  }

  @Override
  public RowIterator<Windowed<Bytes>> backwardFindSessions(
      Bytes key, long minEndMs, long maxStartMs) {
    return sessions(Selection.ofKey(key, minEndMs, NEVER, maxStartMs, false));
  }

  @Override
  public RowIterator<Windowed<Bytes>> backwardFindSessions(
      Bytes key, Instant minEnd, Instant maxStart) {
    return backwardFindSessions(key, toMillis(minEnd), toMillis(maxStart));
  }

  @Override
  public RowIterator<Windowed<Bytes>> backwardFetch(Bytes key) {
    return backwardFindSessions(key, 0, NEVER);
  }

  @Override
  public RowIterator<Windowed<Bytes>> findSessions(
      @Nullable Bytes first, @Nullable Bytes last, long minEndMs, long maxStartMs) {
    return sessions(Selection.ofKeys(first, last, minEndMs, NEVER, maxStartMs, true));
  }

  @Override
  public RowIterator<Windowed<Bytes>> findSessions(
      @Nullable Bytes first, @Nullable Bytes last, Instant minEnd, Instant maxStart) {
    return findSessions(first, last, toMillis(minEnd), toMillis(maxStart));
  }

  @Override
  public RowIterator<Windowed<Bytes>> fetch(@Nullable Bytes first, @Nullable Bytes last) {
    return findSessions(first, last, 0, NEVER);
  }

  @Override
  public RowIterator<Windowed<Bytes>> backwardFindSessions(
      @Nullable Bytes first, @Nullable Bytes last, long minEndMs, long maxStartMs) {
    return sessions(Selection.ofKeys(first, last, minEndMs, NEVER, maxStartMs, false));
  }

  @Override
  public RowIterator<Windowed<Bytes>> backwardFindSessions(
      @Nullable Bytes first, @Nullable Bytes last, Instant minEnd, Instant maxStart) {
    return backwardFindSessions(first, last, toMillis(minEnd), toMillis(maxStart));
  }

  @Override
  public RowIterator<Windowed<Bytes>> backwardFetch(@Nullable Bytes first, @Nullable Bytes last) {
    return backwardFindSessions(first, last, 0, NEVER);
  }

  @Override
  public SessionReader readOnly(IsolationLevel level) {
    return new SessionReader(new SegmentReader(reader.store(), level));
  }
}
