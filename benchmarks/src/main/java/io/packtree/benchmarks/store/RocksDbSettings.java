package io.packtree.benchmarks.store;

import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.CompressionType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.WriteBufferManager;

/** Changes RocksDB's compression and memory, and leaves the rest as Streams configures it. */
public final class RocksDbSettings implements RocksDBConfigSetter {
  private static final String CHOICE = "benchmark.rocksdb";
  private static final int WRITE_BUFFERS = 3;

  /** With the default of 1 MiB, a hundred empty write buffers would use up their memory. */
  private static final long SHARED_ARENA_BLOCK_BYTES = 32 << 10;

  private record Choice(Peer peer, long memoryBytes, @Nullable Consumer<Options> sharedMemory) {}

  private @Nullable Cache ownCache;

  static Map<String, Object> of(Peer peer, long memoryBytes) {
    return properties(new Choice(peer, memoryBytes, null));
  }

  /** One block cache and one limit on write buffers for all stores, until the JVM ends. */
  static Map<String, Object> shared(Peer peer, long memoryBytes) {
    RocksDB.loadLibrary();
    Cache cache = new LRUCache(memoryBytes);
    // The write buffers are charged to the cache.
    WriteBufferManager buffers =
        new WriteBufferManager(WRITE_BUFFERS * writeBufferBytes(peer, memoryBytes), cache);
    return properties(
        new Choice(
            peer,
            memoryBytes,
            options -> {
              setCache(options, cache);
              options.setWriteBufferManager(buffers);
              options.setArenaBlockSize(SHARED_ARENA_BLOCK_BYTES);
            }));
  }

  private static Map<String, Object> properties(Choice choice) {
    return Map.of(
        StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, RocksDbSettings.class, CHOICE, choice);
  }

  @Override
  public void setConfig(String storeName, Options options, Map<String, Object> configs) {
    Choice choice = (Choice) Objects.requireNonNull(configs.get(CHOICE));
    Peer peer = choice.peer();
    if (peer != Peer.ROCKSDB) {
      options.setCompressionType(
          peer == Peer.ROCKSDB_ZSTANDARD
              ? CompressionType.ZSTD_COMPRESSION
              : CompressionType.LZ4_COMPRESSION);
    }
    Consumer<Options> sharedMemory = choice.sharedMemory();
    if (sharedMemory != null) {
      sharedMemory.accept(options);
    } else if (peer == Peer.ROCKSDB_TUNED || choice.memoryBytes() != Peer.MEMORY_BYTES) {
      long bufferBytes = writeBufferBytes(peer, choice.memoryBytes());
      ownCache = new LRUCache(choice.memoryBytes() - WRITE_BUFFERS * bufferBytes);
      setCache(options, ownCache);
      options.setWriteBufferSize(bufferBytes);
    }
  }

  /** Streams' share of the memory. The tuned peer moves half of that to the block cache. */
  private static long writeBufferBytes(Peer peer, long memoryBytes) {
    return memoryBytes * (peer == Peer.ROCKSDB_TUNED ? 8 << 20 : 16 << 20) / Peer.MEMORY_BYTES;
  }

  private static void setCache(Options options, Cache cache) {
    options.setTableFormatConfig(
        ((BlockBasedTableConfig) options.tableFormatConfig()).setBlockCache(cache));
  }

  @Override
  public void close(String storeName, Options options) {
    if (ownCache != null) {
      ownCache.close();
    }
  }
}
