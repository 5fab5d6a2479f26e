package io.packtree.format;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.MultiVersionedKeyQuery;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.VersionedBytesStore;
import org.apache.kafka.streams.state.VersionedRecordIterator;
import org.apache.kafka.streams.state.WindowStore;

/** Writes and reads any kind of store in {@linkplain Row rows}. */
@SuppressWarnings("unchecked") // Suppliers make stores of bytes.
final class Access {
  private Access() {}

  static void put(StateStore store, Row row) {
    if (store instanceof WindowStore) {
      windows(store).put(row.key(), row.valueBytes(), row.startMs());
    } else if (store instanceof SessionStore) {
      var session = new Windowed<>(row.key(), new SessionWindow(row.startMs(), row.endMs()));
      sessions(store).put(session, row.valueBytes());
    } else if (store instanceof VersionedBytesStore versions) {
      versions.put(row.key(), row.valueBytes(), row.startMs());
    } else {
      entries(store).put(row.key(), row.valueBytes());
    }
  }

  /** What a search finds in the row's place: several rows, if the store keeps duplicates. */
  static List<Row> find(StateStore store, Row row) {
    if (store instanceof WindowStore) {
      return rows(
          windows(store).fetch(row.key(), row.startMs(), row.startMs()),
          found -> row.with(found.value));
    }
    if (store instanceof SessionStore) {
      return sessionRows(sessions(store).findSessions(row.key(), row.endMs(), row.startMs()));
    }
    if (store instanceof VersionedBytesStore versions) {
      byte[] stamped = versions.get(row.key(), row.startMs());
      return stamped == null ? List.of() : List.of(version(row.key(), stamped));
    }
    byte[] value = entries(store).get(row.key());
    return value == null ? List.of() : List.of(row.with(value));
  }

  /**
   * Everything, in {@link Row#ORDER}. Key-value stores must return that order themselves. A
   * versioned store has no scan, and is asked for the history of each key in these places.
   */
  static List<Row> scan(StateStore store, Collection<Row> places) {
    if (store instanceof VersionedBytesStore) {
      return places.stream()
          .map(Row::key)
          .distinct()
          .flatMap(key -> history(store, key).stream())
          .toList();
    }
    if (store instanceof WindowStore) {
      return sorted(
          rows(
              windows(store).fetchAll(0, Long.MAX_VALUE),
              found -> row(found, found.key.window().start())));
    }
    if (store instanceof SessionStore) {
      return sessionRows(sessions(store).fetch(null, null));
    }
    return rows(entries(store).all(), found -> Row.of(found.key.get(), found.value));
  }

  /** Everything in a time-ordered session store, through its index of end times. */
  static List<Row> scanByEnd(StateStore store) {
    return sessionRows(sessions(store).findSessions(0, Long.MAX_VALUE));
  }

  private static List<Row> history(StateStore store, Bytes key) {
    var query = MultiVersionedKeyQuery.<Bytes, byte[]>withKey(key).withAscendingTimestamps();
    try (VersionedRecordIterator<byte[]> versions =
        store.query(query, PositionBound.unbounded(), new QueryConfig(false)).getResult()) {
      List<Row> rows = new ArrayList<>();
      versions.forEachRemaining(
          found -> rows.add(Row.version(key, found.timestamp(), found.value())));
      return rows;
    }
  }

  private static Row version(Bytes key, byte[] stamped) {
    byte[] value = Arrays.copyOfRange(stamped, Long.BYTES, stamped.length);
    return Row.version(key, ByteBuffer.wrap(stamped).getLong(), value);
  }

  private static List<Row> sessionRows(KeyValueIterator<Windowed<Bytes>, byte[]> sessions) {
    return sorted(rows(sessions, found -> row(found, found.key.window().end())));
  }

  private static Row row(KeyValue<Windowed<Bytes>, byte[]> found, long endMs) {
    return new Row(found.key.key(), found.key.window().start(), endMs, Bytes.wrap(found.value));
  }

  private static <K> List<Row> rows(
      KeyValueIterator<K, byte[]> iterator, Function<KeyValue<K, byte[]>, Row> toRow) {
    try (iterator) {
      List<Row> rows = new ArrayList<>();
      iterator.forEachRemaining(found -> rows.add(toRow.apply(found)));
      return rows;
    }
  }

  private static List<Row> sorted(List<Row> rows) {
    return rows.stream().sorted(Row.ORDER).toList();
  }

  private static KeyValueStore<Bytes, byte[]> entries(StateStore store) {
    return (KeyValueStore<Bytes, byte[]>) store;
  }

  private static WindowStore<Bytes, byte[]> windows(StateStore store) {
    return (WindowStore<Bytes, byte[]>) store;
  }

  private static SessionStore<Bytes, byte[]> sessions(StateStore store) {
    return (SessionStore<Bytes, byte[]>) store;
  }
}
