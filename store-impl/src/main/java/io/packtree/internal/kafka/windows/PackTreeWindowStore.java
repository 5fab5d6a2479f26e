package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.bytes.ByteArrays;
import java.time.Instant;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.WindowKeyQuery;
import org.apache.kafka.streams.query.WindowRangeQuery;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyWindowStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;
import org.jspecify.annotations.Nullable;

/** The window store. Its changelog keys are Kafka's: key, i64 start, i32 sequence number. */
class PackTreeWindowStore extends SegmentedStore implements WindowStore<Bytes, byte[]> {
  static class Timestamped extends PackTreeWindowStore implements TimestampedBytesStore {
    Timestamped(WindowSpec spec) {
      super(spec);
    }
  }

  /** Loads only on Kafka Streams 4.3 and later. */
  static class WithHeaders extends Timestamped implements HeadersBytesStore {
    WithHeaders(WindowSpec spec) {
      super(spec);
    }
  }

  private final WindowSpec spec;
  private final WindowReader reader;

  /**
   * The sequence number of the last duplicate. Like RocksDB's it starts over with each run, so a
   * first record that is processed again after a crash replaces its own entry.
   */
  private volatile int sequence;

  PackTreeWindowStore(WindowSpec spec) {
    super(spec.store(), spec.retention(), spec.retainDuplicates(), spec.byTime());
    this.spec = spec;
    this.reader =
        new WindowReader(
            new SegmentReader(this, IsolationLevel.READ_UNCOMMITTED),
            spec,
            () -> tiebreakOf(sequence));
  }

  /** In format 1, lower halves other than this one tell apart duplicates of the same number. */
  private static long tiebreakOf(int sequence) {
    return ((long) sequence << Integer.SIZE) | 0xFFFF_FFFFL;
  }

  @Override
  public boolean persistent() {
    return !(spec.byTime() && TimeOrderedCaching.isAskingHowToSearch());
  }

  @Override
  public void put(Bytes key, byte @Nullable [] value, long startMs) {
    byte[] keyBytes = bytesOf(key);
    if (!spec.retainDuplicates()) {
      write(keyBytes, startMs, 0, value);
    } else if (value != null) {
      int next = (sequence + 1) & Integer.MAX_VALUE;
      write(keyBytes, startMs, tiebreakOf(next), value);
      // The changelog does not count a put that throws.
      sequence = next;
    }
  }

  @Override
  public byte @Nullable [] fetch(Bytes key, long startMs) {
    return reader.fetch(key, startMs);
  }

  @Override
  public WindowStoreIterator<byte[]> fetch(Bytes key, long fromMs, long toMs) {
    return reader.times(key, fromMs, toMs, true);
  }

  @Override
  public WindowStoreIterator<byte[]> backwardFetch(Bytes key, long fromMs, long toMs) {
    return reader.times(key, fromMs, toMs, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(
      @Nullable Bytes first, @Nullable Bytes last, long fromMs, long toMs) {
    return reader.keyRange(first, last, fromMs, toMs, true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(
      @Nullable Bytes first, @Nullable Bytes last, long fromMs, long toMs) {
    return reader.keyRange(first, last, fromMs, toMs, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetchAll(long fromMs, long toMs) {
    return reader.allKeys(fromMs, toMs, true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetchAll(long fromMs, long toMs) {
    return reader.allKeys(fromMs, toMs, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> all() {
    return reader.all();
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardAll() {
    return reader.backwardAll();
  }

  @Override
  public ReadOnlyWindowStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    return reader.readOnly(level);
  }

  /** Kafka's time-ordered store keeps one more millisecond: that of the window that is closing. */
  @Override
  long earliestVisibleMs(long streamTimeMs) {
    return streamTimeMs - retentionPeriod() + (spec.byTime() ? 0 : 1);
  }

  @Override
  int changelogSuffixBytes() {
    return Long.BYTES + Integer.BYTES;
  }

  @Override
  long tiebreakOf(byte[] changelogKey) {
    return tiebreakOf(
        (int) ByteArrays.number(changelogKey, changelogKey.length - Integer.BYTES, Integer.BYTES));
  }

  @Override
  @Nullable RowIterator<?> answer(Query<?> query, IsolationLevel level) {
    if (query instanceof WindowKeyQuery<?, ?> lookup && lookup.getKey() instanceof Bytes key) {
      return reader
          .readOnly(level)
          .fetch(
              key,
              lookup.getTimeFrom().orElse(Instant.MIN),
              lookup.getTimeTo().orElse(Instant.MAX));
    }
    if (query instanceof WindowRangeQuery<?, ?> scan && scan.getKey().isEmpty()) {
      return reader
          .readOnly(level)
          .fetchAll(scan.getTimeFrom().orElse(Instant.MIN), scan.getTimeTo().orElse(Instant.MAX));
    }
    return null;
  }
}
