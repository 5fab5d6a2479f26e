package io.packtree.internal.engine.inspect;

import io.packtree.internal.engine.btree.CachedPages;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.TreeChecker;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.checkpoint.Commit;
import io.packtree.internal.engine.checkpoint.Roots;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.view.Version;
import java.io.Closeable;
import java.io.IOException;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleConsumer;
import java.util.function.Function;

/**
 * A file's last checkpoint just as it lies there. Unlike a {@link Database}, it merges nothing and
 * writes nothing. The store may be running: then a read gives what that checkpoint held, or fails
 * as if the file were {@linkplain #isDamage damaged}. Only the thread that opened it may use it.
 */
public final class ReadOnlyDatabase implements Closeable {
  /** Scans come back only to branches. */
  private static final long CACHE_BYTES = 4 << 20;

  /** Opening takes three small reads, and replacing a checkpoint two syncs. */
  private static final int MOST_ATTEMPTS = 100;

  private final ReadOnlyDisk disk;
  private final Storage storage;
  private final Version version;
  private final Roots roots;

  private ReadOnlyDatabase(ReadOnlyDisk disk) throws IOException {
    this.disk = disk;
    storage =
        Storage.open(
            disk,
            PageSource::decode,
            new MemoryBudget(CACHE_BYTES),
            OptionalLong.empty(),
            System::currentTimeMillis);
    storage.lock().lock();
    try {
      version = Version.ofCheckpoint(storage);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    roots = version.roots();
  }

  public static ReadOnlyDatabase open(ReadOnlyDisk disk) throws IOException {
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      try {
        return new ReadOnlyDatabase(disk);
      } catch (DamagedFileException e) {
        if (!disk.wasReplaced()) {
          throw e;
        }
      }
    }
    throw new ReplacedException(disk);
  }

  /**
   * Whether a failed read of this database found damage, and not a page that the running store has
   * since reused. A page is reused only once the newest checkpoint does without it.
   *
   * @throws DamagedFileException if the newest checkpoint has that bad page too, or another
   */
  public boolean isDamage(DamagedFileException finding) throws IOException {
    Extent unreadable = finding.unreadable();
    if (unreadable == null || !disk.wasReplaced()) {
      return true;
    }
    new CheckpointWalk(disk.again(), unreadable::equals, (extent, bytes) -> {}).finish();
    return false;
  }

  public Commit commit() {
    return storage.lastCommit();
  }

  /** Parses the commit's metadata. If that is malformed, the file is damaged. */
  public <T> T metadata(Function<byte[], T> parser) {
    try {
      return parser.apply(commit().metadata());
    } catch (MalformedException e) {
      throw storage.pager().damaged(e);
    }
  }

  public boolean wasClosedCleanly() {
    return storage.isClosedCleanly();
  }

  public boolean isEmpty() {
    return storage.durableTotals().entries() == 0;
  }

  public int runs() {
    return storage.durableTotals().runs();
  }

  public long fileBytes() {
    return storage.fileBytes();
  }

  public Snapshot snapshot() {
    return new Snapshot(storage, version, storage.pinLastCommit());
  }

  public Census census() {
    return new Census(new CachedPages(storage.pager(), roots.dictionaries()), roots);
  }

  /** Like {@link Database#check}. Before each leaf it tells the share of entries that are done. */
  public void check(DoubleConsumer progress) {
    long total = Math.max(1, storage.durableTotals().entries());
    AtomicLong done = new AtomicLong();
    try {
      TreeChecker.checkDurable(
          storage, leaf -> progress.accept((double) done.getAndAdd(leaf.entries()) / total));
    } catch (MalformedException e) {
      throw storage.pager().damaged(e);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      storage.close();
    } finally {
      storage.lock().unlock();
    }
  }
}
