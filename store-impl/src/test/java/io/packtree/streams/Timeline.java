package io.packtree.streams;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;

/** Each sort of window and session store, to be written and read by key and time alike. */
enum Timeline {
  WINDOWS(false, EmitStrategy.onWindowUpdate()),
  DUPLICATES(false, EmitStrategy.onWindowUpdate()),
  CLOSING_WINDOWS(false, EmitStrategy.onWindowClose()),
  SESSIONS(true, EmitStrategy.onWindowUpdate()),
  CLOSING_SESSIONS(true, EmitStrategy.onWindowClose());

  final boolean hasSessions;
  private final EmitStrategy.StrategyType strategy;

  Timeline(boolean hasSessions, EmitStrategy strategy) {
    this.hasSessions = hasSessions;
    this.strategy = strategy.type();
  }

  WindowBytesStoreSupplier windows(DslStoreSuppliers suppliers, String name, long retentionMs) {
    return suppliers.windowStore(
        new DslWindowParams(
            name,
            Duration.ofMillis(retentionMs),
            Duration.ofMillis(10),
            this == DUPLICATES,
            EmitStrategy.StrategyType.forType(strategy),
            false,
            DslStoreFormat.TIMESTAMPED));
  }

  SessionBytesStoreSupplier sessions(DslStoreSuppliers suppliers, String name, long retentionMs) {
    return suppliers.sessionStore(
        new DslSessionParams(
            name,
            Duration.ofMillis(retentionMs),
            EmitStrategy.StrategyType.forType(strategy),
            DslStoreFormat.PLAIN));
  }

  /** A PackTree store of bytes, not open yet. */
  StateStore create(String name, long retentionMs) {
    DslStoreSuppliers suppliers = new PackTreeDslStoreSuppliers();
    return hasSessions
        ? sessions(suppliers, name, retentionMs).get()
        : windows(suppliers, name, retentionMs).get();
  }

  @SuppressWarnings("unchecked")
  static WindowStore<Bytes, byte[]> asWindows(StateStore store) {
    return (WindowStore<Bytes, byte[]>) store;
  }

  @SuppressWarnings("unchecked")
  static SessionStore<Bytes, byte[]> asSessions(StateStore store) {
    return (SessionStore<Bytes, byte[]>) store;
  }

  /** A session starts and ends at the time. */
  void put(StateStore store, byte[] key, long timeMs, byte[] value) {
    if (hasSessions) {
      asSessions(store)
          .put(new Windowed<>(Bytes.wrap(key), new SessionWindow(timeMs, timeMs)), value);
    } else {
      asWindows(store).put(Bytes.wrap(key), value, timeMs);
    }
  }

  /** What the changelog would hold for that put, if it were the store's first. */
  KeyValue<byte[], byte[]> changelogRecord(byte[] key, long timeMs, byte[] value) {
    ByteBuffer out =
        ByteBuffer.allocate(key.length + (hasSessions ? 16 : 12)).put(key).putLong(timeMs);
    return KeyValue.pair(
        (hasSessions ? out.putLong(timeMs) : out.putInt(this == DUPLICATES ? 1 : 0)).array(),
        value);
  }

  /** A null key stands for all. */
  KeyValueIterator<Windowed<Bytes>, byte[]> scan(
      StateStore store, IsolationLevel level, Bytes key) {
    return hasSessions
        ? asSessions(store).readOnly(level).fetch(key, key)
        : asWindows(store)
            .readOnly(level)
            .fetch(key, key, Instant.EPOCH, Instant.ofEpochMilli(Long.MAX_VALUE));
  }
}
