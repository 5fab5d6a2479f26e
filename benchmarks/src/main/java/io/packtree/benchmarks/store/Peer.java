package io.packtree.benchmarks.store;

import io.packtree.streams.PackTreeStores;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.internals.MaterializedInternal;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.VersionedBytesStore;
import org.apache.kafka.streams.state.WindowStore;

/** The stores that are compared. Those that have a memory limit get the same one. */
public enum Peer {
  PACKTREE("PackTree"),
  ROCKSDB("RocksDB"),
  ROCKSDB_LZ4("RocksDB LZ4"),
  ROCKSDB_ZSTANDARD("RocksDB Zstandard"),
  ROCKSDB_TUNED("RocksDB tuned"),
  IN_MEMORY("in-memory"),
  LMDB("LMDB");

  /** What Streams gives RocksDB: a block cache of 50 MiB and three write buffers of 16 MiB. */
  public static final long MEMORY_BYTES = 98 << 20;

  static final String STORE = "store";

  private final String label;

  Peer(String label) {
    this.label = label;
  }

  public String label() {
    return label;
  }

  public KeyValueStore<Bytes, byte[]> keyValueStore(boolean timestamped) {
    return switch (this) {
      case PACKTREE ->
          (timestamped
                  ? PackTreeStores.timestampedKeyValueStore(STORE)
                  : PackTreeStores.keyValueStore(STORE))
              .get();
      case ROCKSDB, ROCKSDB_LZ4, ROCKSDB_ZSTANDARD, ROCKSDB_TUNED ->
          (timestamped
                  ? Stores.persistentTimestampedKeyValueStore(STORE)
                  : Stores.persistentKeyValueStore(STORE))
              .get();
      case IN_MEMORY -> Stores.inMemoryKeyValueStore(STORE).get();
      case LMDB -> new LmdbStore(STORE);
    };
  }

  public KeyValueStore<Bytes, byte[]> keyValueStoreWithHeaders() {
    return (isRocksDb()
            ? Stores.persistentTimestampedKeyValueStoreWithHeaders(STORE)
            : PackTreeStores.timestampedKeyValueStoreWithHeaders(STORE))
        .get();
  }

  /** The store of an expiring table. Only PackTree's expires its entries. */
  public KeyValueStore<Bytes, byte[]> expiringStore(Duration timeToLive) {
    return isRocksDb()
        ? keyValueStore(true)
        : new MaterializedInternal<>(PackTreeStores.expiringTable(STORE, timeToLive, null, null))
            .storeSupplier()
            .get();
  }

  public VersionedBytesStore versionedStore(Duration retention) {
    return (VersionedBytesStore)
        (isRocksDb()
                ? Stores.persistentVersionedKeyValueStore(STORE, retention)
                : PackTreeStores.versionedKeyValueStore(STORE, retention))
            .get();
  }

  /** The store of a windowed aggregation. */
  public WindowStore<Bytes, byte[]> windowStore(Duration retention, Duration window) {
    return (isRocksDb()
            ? Stores.persistentTimestampedWindowStore(STORE, retention, window, false)
            : PackTreeStores.timestampedWindowStore(STORE, retention, window, false))
        .get();
  }

  /** One side of a stream join, which keeps duplicates. */
  public WindowStore<Bytes, byte[]> joinStore(Duration window) {
    return (isRocksDb()
            ? Stores.persistentWindowStore(STORE, window, window, true)
            : PackTreeStores.windowStore(STORE, window, window, true))
        .get();
  }

  public SessionStore<Bytes, byte[]> sessionStore(Duration retention) {
    return (isRocksDb()
            ? Stores.persistentSessionStore(STORE, retention)
            : PackTreeStores.sessionStore(STORE, retention))
        .get();
  }

  private boolean isRocksDb() {
    return switch (this) {
      case ROCKSDB, ROCKSDB_LZ4, ROCKSDB_ZSTANDARD, ROCKSDB_TUNED -> true;
      case PACKTREE -> false;
      case IN_MEMORY, LMDB ->
          throw new IllegalStateException(label + " is measured as a key-value store only");
    };
  }

  public Map<String, Object> properties() {
    return properties(MEMORY_BYTES);
  }

  public Map<String, Object> properties(long memoryBytes) {
    return switch (this) {
      case PACKTREE -> packTreeSettings(memoryBytes);
      case ROCKSDB, ROCKSDB_LZ4, ROCKSDB_ZSTANDARD, ROCKSDB_TUNED ->
          RocksDbSettings.of(this, memoryBytes);
      case IN_MEMORY, LMDB -> Map.of();
    };
  }

  /** Takes further settings from the system properties, as in {@code -Dpacktree.codec=pfor}. */
  private static Map<String, Object> packTreeSettings(long memoryBytes) {
    Map<String, Object> settings = new HashMap<>();
    for (String name : System.getProperties().stringPropertyNames()) {
      if (name.startsWith("packtree.")) {
        settings.put(name, System.getProperty(name));
      }
    }
    settings.put("packtree.cache.bytes", memoryBytes);
    return settings;
  }

  /** For stores that have this much memory between them. PackTree's always share theirs. */
  public Map<String, Object> sharedProperties(long memoryBytes) {
    return isRocksDb() ? RocksDbSettings.shared(this, memoryBytes) : properties(memoryBytes);
  }
}
