package io.packtree.benchmarks.store;

import io.packtree.streams.PackTreeStores;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.apache.kafka.streams.state.Stores;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.CompressionType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;

/** The stores that are compared. Those that have a memory limit get the same one. */
public enum Peer {
  PACKTREE("PackTree"),
  ROCKSDB("RocksDB"),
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

  KeyValueStore<Bytes, byte[]> keyValueStore(boolean timestamped) {
    return switch (this) {
      case PACKTREE ->
          (timestamped
                  ? PackTreeStores.timestampedKeyValueStore(STORE)
                  : PackTreeStores.keyValueStore(STORE))
              .get();
      case ROCKSDB, ROCKSDB_TUNED ->
          (timestamped
                  ? Stores.persistentTimestampedKeyValueStore(STORE)
                  : Stores.persistentKeyValueStore(STORE))
              .get();
      case IN_MEMORY -> Stores.inMemoryKeyValueStore(STORE).get();
      case LMDB -> new LmdbStore(STORE);
    };
  }

  Map<String, Object> properties() {
    return properties(MEMORY_BYTES);
  }

  /** Only PackTree's memory can be set. */
  Map<String, Object> properties(long memoryBytes) {
    return switch (this) {
      case PACKTREE -> Map.of("packtree.cache.bytes", memoryBytes);
      case ROCKSDB_TUNED -> Map.of(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, Tuning.class);
      default -> Map.of();
    };
  }

  /** LZ4, and half of the write buffers' memory moved to the block cache. */
  public static final class Tuning implements RocksDBConfigSetter {
    private static final long WRITE_BUFFER_BYTES = 8 << 20;

    private final Cache cache = new LRUCache(MEMORY_BYTES - 3 * WRITE_BUFFER_BYTES);

    @Override
    public void setConfig(String storeName, Options options, Map<String, Object> configs) {
      options.setTableFormatConfig(
          ((BlockBasedTableConfig) options.tableFormatConfig()).setBlockCache(cache));
      options.setWriteBufferSize(WRITE_BUFFER_BYTES);
      options.setCompressionType(CompressionType.LZ4_COMPRESSION);
    }

    @Override
    public void close(String storeName, Options options) {
      cache.close();
    }
  }
}
