package io.packtree.internal.state.rocksdb;

import io.packtree.internal.state.OpenStore;
import io.packtree.internal.state.Progress;
import io.packtree.internal.state.StoreSite;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.kafka.streams.KeyValue;

/**
 * Reads a store's databases, one at a time, and feeds their rows to the store as a restore would.
 */
public final class Copier {
  private static final int BATCH_ENTRIES = 1000;
  private static final int BATCH_BYTES = 1 << 20;

  /** A store's own way of applying changelog records. */
  public interface Restorer {
    void restore(OpenStore store, Collection<KeyValue<byte[], byte[]>> records);
  }

  private final StoreSite site;
  private final RocksDbFiles files;
  private final RocksDbRows rows;
  private final List<KeyValue<byte[], byte[]>> batch = new ArrayList<>();
  private long batchBytes;

  Copier(StoreSite site, RocksDbFiles files) throws UnreadableException {
    RocksDbLibrary.require();
    this.site = site;
    this.files = files;
    this.rows = new RocksDbRows(site.spec());
  }

  /** Reads only the first row of each kind, and throws if the store cannot take them. */
  RocksDbCommit inspect() throws IOException, UnreadableException {
    RocksDbCommit commit = new RocksDbCommit();
    commit.addPosition(files.position().read());
    for (Path directory : files.databases()) {
      try (RocksDbReader database = new RocksDbReader(directory)) {
        rows.check(database);
        commit.add(database);
      }
    }
    return commit;
  }

  /** Returns whether there was anything to copy. */
  boolean copy(OpenStore store, Restorer restorer) throws IOException, UnreadableException {
    Progress progress =
        new Progress(
            "Taking over store %s from RocksDB's %d MiB in %s"
                .formatted(site.name(), files.bytes() >> 20, files.root()));
    Runnable handOver =
        () -> {
          restorer.restore(store, batch);
          progress.add(batch.size(), batchBytes);
          batch.clear();
          batchBytes = 0;
        };
    for (Path directory : files.databases()) {
      try (RocksDbReader database = new RocksDbReader(directory)) {
        rows.scan(database, (key, value) -> gather(key, value, handOver));
      }
    }
    handOver.run();
    progress.finish();
    return progress.entries() > 0;
  }

  private void gather(byte[] key, byte[] value, Runnable whenFull) {
    batch.add(KeyValue.pair(key, value));
    batchBytes += key.length + value.length;
    if (batch.size() == BATCH_ENTRIES || batchBytes >= BATCH_BYTES) {
      whenFull.run();
    }
  }
}
