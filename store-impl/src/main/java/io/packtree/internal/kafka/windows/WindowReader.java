package io.packtree.internal.kafka.windows;

import static io.packtree.internal.engine.aggregate.Instants.toMillis;

import io.packtree.internal.kafka.windows.Scan.Route;
import java.time.Instant;
import java.util.function.LongSupplier;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.TimeWindow;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyWindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/**
 * A window store's reads at one isolation level.
 *
 * @param lastTiebreak that of the duplicate that was put last
 */
record WindowReader(SegmentReader reader, WindowSpec spec, LongSupplier lastTiebreak)
    implements ReadOnlyWindowStore<Bytes, byte[]> {
  private static final long ANY = Long.MAX_VALUE;

  RowIterator.Times times(Bytes key, long fromMs, long toMs, boolean forward) {
    return new RowIterator.Times(
        reader.scan(Selection.ofKey(key, fromMs, toMs, ANY, forward), Route.SEGMENTS));
  }

  RowIterator<Windowed<Bytes>> keyRange(
      @Nullable Bytes first, @Nullable Bytes last, long fromMs, long toMs, boolean forward) {
    Selection selection = Selection.ofKeys(first, last, fromMs, toMs, ANY, forward);
    boolean byTime =
        switch (spec.order()) {
          case BY_KEY -> false;
          case BY_TIME -> true;
          case BY_TIME_EXCEPT_KEY_RANGES -> reader.store().isUnderRecordCache();
        };
    return windows(selection, byTime && selection.onlyKey() == null);
  }

  RowIterator<Windowed<Bytes>> allKeys(long fromMs, long toMs, boolean forward) {
    return windows(Selection.ofKeys(null, null, fromMs, toMs, ANY, forward), spec.byTime());
  }

  private RowIterator<Windowed<Bytes>> windows(Selection selection, boolean byTime) {
    return new RowIterator<>(
        reader.scan(selection, byTime ? Route.INDEX : Route.SEGMENTS), this::windowOf);
  }

  private Windowed<Bytes> windowOf(SegmentKeys keys, byte[] row) {
    long startMs = keys.timeMs(row);
    long endMs = startMs + Math.min(spec.sizeMs(), Long.MAX_VALUE - startMs);
    return new Windowed<>(new Bytes(keys.key(row)), new TimeWindow(startMs, endMs));
  }

  /** Of duplicates, the store's latest if it is among them, as on RocksDB, and else the last. */
  @Override
  public byte @Nullable [] fetch(Bytes key, long startMs) {
    if (!spec.retainDuplicates()) {
      return reader.get(key, startMs, 0);
    }
    byte[] latest = reader.get(key, startMs, lastTiebreak.getAsLong());
    if (latest != null) {
      return latest;
    }
    try (WindowStoreIterator<byte[]> duplicates = times(key, startMs, startMs, false)) {
      return duplicates.hasNext() ? duplicates.next().value : null;
    }
  }

  @Override
  public RowIterator.Times fetch(Bytes key, Instant from, Instant to) {
    return times(key, toMillis(from), toMillis(to), true);
  }

  @Override
  public WindowStoreIterator<byte[]> backwardFetch(Bytes key, Instant from, Instant to) {
    return times(key, toMillis(from), toMillis(to), false);
  }

  @Override
  public RowIterator<Windowed<Bytes>> fetch(
      @Nullable Bytes first, @Nullable Bytes last, Instant from, Instant to) {
    return keyRange(first, last, toMillis(from), toMillis(to), true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(
      @Nullable Bytes first, @Nullable Bytes last, Instant from, Instant to) {
    return keyRange(first, last, toMillis(from), toMillis(to), false);
  }

  @Override
  public RowIterator<Windowed<Bytes>> fetchAll(Instant from, Instant to) {
    return allKeys(toMillis(from), toMillis(to), true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetchAll(Instant from, Instant to) {
    return allKeys(toMillis(from), toMillis(to), false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> all() {
    return allKeys(0, Long.MAX_VALUE, true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardAll() {
    return allKeys(0, Long.MAX_VALUE, false);
  }

  @Override
  public WindowReader readOnly(IsolationLevel level) {
    return new WindowReader(new SegmentReader(reader.store(), level), spec, lastTiebreak);
  }
}
