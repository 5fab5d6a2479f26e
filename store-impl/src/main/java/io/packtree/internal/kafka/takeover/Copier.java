package io.packtree.internal.kafka.takeover;

import io.packtree.internal.kafka.clock.Progress;
import io.packtree.internal.kafka.directory.StoreSite;
import io.packtree.internal.kafka.open.OpenStore;
import io.packtree.internal.kafka.open.ValueUpgrade;
import io.packtree.internal.kafka.rocksdb.RocksDbFiles;
import io.packtree.internal.kafka.rocksdb.Segment;
import io.packtree.internal.kafka.rocksdb.UnreadableException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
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
  private final RocksDbCommit commit = new RocksDbCommit();
  private final Survey survey;
  private final List<KeyValue<byte[], byte[]>> batch = new ArrayList<>();
  private long batchBytes;

  /** Reads every row, and throws unless it is sure that the store can take them all. */
  Copier(StoreSite site, RocksDbFiles files) throws IOException, UnreadableException {
    RocksDbLibrary.require();
    this.site = site;
    this.files = files;
    this.survey = new Survey(files.isSegmented());
    inspect();
    if (survey.hasRows()) {
      var unused = survey.conclusion().upgradesTo(site.spec());
    }
  }

  private void inspect() throws IOException, UnreadableException {
    Progress progress = progressOf("checking");
    commit.addPosition(files.position().read());
    for (Path directory : files.databases()) {
      Segment segment = files.segmentOf(directory);
      try (RocksDbReader database = new RocksDbReader(directory)) {
        commit.add(database);
        for (String name : database.families()) {
          Family family = Family.named(name);
          database.scan(
              name,
              (row, value) -> {
                survey.add(segment, family, row, value);
                progress.add(1, row.length + value.length);
              });
        }
      }
    }
  }

  RocksDbCommit commit() {
    return commit;
  }

  boolean hasRows() {
    return survey.hasRows();
  }

  /** Whether another kind of store could have written the rows, though it is less likely. */
  boolean leavesADoubt() {
    return survey.hasRunnerUp();
  }

  /** Returns whether there was anything to copy. */
  boolean copy(OpenStore store, Restorer restorer) throws IOException, UnreadableException {
    if (!survey.hasRows()) {
      return false;
    }
    RocksDbKind kind = survey.conclusion();
    Map<Family, ValueUpgrade> upgrades = kind.upgradesTo(site.spec());
    Progress progress = progressOf("copying");
    Runnable handOver =
        () -> {
          restorer.restore(store, batch);
          progress.add(batch.size(), batchBytes);
          batch.clear();
          batchBytes = 0;
        };
    for (Path directory : files.databases()) {
      try (RocksDbReader database = new RocksDbReader(directory)) {
        for (var upgrade : upgrades.entrySet()) {
          database.scan(
              upgrade.getKey().label,
              (row, value) -> {
                byte[] key = kind.layout().changelogKey(row);
                if (key != null) {
                  gather(key, upgrade.getValue().apply(value), handOver);
                }
              });
        }
      }
    }
    handOver.run();
    progress.finish();
    return progress.entries() > 0;
  }

  private Progress progressOf(String step) throws IOException {
    return new Progress(
        "Taking over store %s from RocksDB, %s %d MiB in %s"
            .formatted(site.name(), step, files.bytes() >> 20, files.root()));
  }

  private void gather(byte[] key, byte[] value, Runnable whenFull) {
    batch.add(KeyValue.pair(key, value));
    batchBytes += key.length + value.length;
    if (batch.size() == BATCH_ENTRIES || batchBytes >= BATCH_BYTES) {
      whenFull.run();
    }
  }
}
