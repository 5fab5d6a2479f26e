package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.TreeChecker;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.cache.StoreLock;
import io.packtree.internal.engine.checkpoint.Commit;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.Disk;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A sorted map of bytes in one file, for one writer at a time and any number of readers. After a
 * crash or a close it reopens at a commit: the last one that {@link #checkpoint} or {@link #close}
 * wrote out. Arrays that are passed in are not kept, and those returned are the caller's.
 *
 * <p>Any method may throw {@link StorageException}, or {@link ClosedException} after the close.
 *
 * <p>Gets and writes reach rare work through one branch before and one after, which are also taken
 * at regular times. The JIT compiler would leave out a branch that it has not seen taken, and
 * compile the whole call again when that happens.
 */
@SuppressWarnings("ShortCircuitBoolean")
public final class Database implements AutoCloseable {
  private final Storage storage;
  private final StoreLock lock;
  private final Pager pager;
  private final Options options;
  private final FailureGuard guard;

  private volatile Runnable onWork = () -> {};

  /** Made on first use, since it reads the list of trees. */
  private @Nullable Maintenance parts;

  /** Set while a put needs no preparation. */
  private @Nullable Maintenance partsForPuts;

  private Database(Storage storage, Options options) {
    this.storage = storage;
    this.lock = storage.lock();
    this.pager = storage.pager();
    this.options = options;
    this.guard = new FailureGuard(storage);
  }

  /** Opens or creates a database. The caller holds the {@linkplain Disk#lock directory's lock}. */
  public static Database open(Disk disk, Options options) throws IOException {
    Storage storage =
        Storage.open(
            disk, PageSource::decode, options.budget(), options.cacheBytes(), options.clockMs());
    return new Database(storage, options);
  }

  private Maintenance parts() {
    if (parts == null) {
      parts = new Maintenance(storage, guard, options, () -> onWork.run());
    }
    return parts;
  }

  public Maintenance maintenance() {
    return lock.get(
        () -> {
          guard.checkOpen();
          return parts();
        });
  }

  /** The listener runs under the store's lock, whenever there may be a step to do. */
  void onWork(Runnable listener) {
    onWork = listener;
  }

  /** Whether a failure has ended all writing. */
  boolean hasStopped() {
    return storage.hasFailed();
  }

  public byte @Nullable [] get(byte[] key) {

    lock.lock();
    try {
      guard.checkReadable();
      HybridIndex index = parts().index;
      byte[] value = index.get(key);
      if (index.isDueForReview() | pager.needsEviction()) {
        catchUp();
      }
      return value;
    } finally {
      lock.unlock();
    }
  }

  private void catchUp() {
    if (parts().index.isDueForReview() && !storage.hasFailed()) {
      parts().index.planner.review();
      partsForPuts = null;
    }
    pager.evictToBudget();
  }

  /** A null value deletes. */
  public void put(byte[] key, byte @Nullable [] value) {
    EntryLimits.check(key, value);
    lock.lock();
    try {
      HybridIndex index = beginPut().index;
      try {
        index.put(key, value == null ? TOMBSTONE : value);
      } catch (RuntimeException | Error e) {
        guard.fail(e);
        throw e;
      }
      endWrite(index);
    } finally {
      lock.unlock();
    }
  }

  private Maintenance beginPut() {
    Maintenance ready = partsForPuts;
    if (ready == null || storage.hasFailed()) {
      ready = prepareForPuts();
    }
    ready.commits.countWrite();
    options.onWrite().run();
    return ready;
  }

  private Maintenance prepareForPuts() {
    guard.checkWritable();
    Commits commits = parts().commits;
    if (!commits.hasTentativeWrites()) {
      guard.change(commits::beginTentativeWrites);
    }
    partsForPuts = beginWrite();
    return partsForPuts;
  }

  private Maintenance beginWrite() {
    guard.checkWritable();
    parts().commits.beginWrite();
    return parts();
  }

  private void endWrite(HybridIndex index) {
    if (index.isDueForReview() | pager.needsEviction()) {
      catchUpAndPay();
    }
  }

  /** Paying lets go of the lock, so within {@link #atomically} it waits for the end. */
  private void catchUpAndPay() {
    catchUp();
    if (lock.getHoldCount() == 1) {
      parts().collectDebts();
    }
  }

  /** Deletes a key, and returns the value that it had. */
  public byte @Nullable [] remove(byte[] key) {
    EntryLimits.check(key, 0);
    byte[] old = get(key);
    if (old != null) {
      put(key, null);
    } else {
      lock.run(this::beginPut);
    }
    return old;
  }

  /** Takes in a batch of already committed writes, in any order, for bulk loading. */
  public void restore(Consumer<BiConsumer<byte[], byte @Nullable []>> batch) {
    lock.run(
        () -> {
          HybridIndex index = beginWrite().index;
          batch.accept((key, value) -> restore(index, key, value == null ? TOMBSTONE : value));
          guard.checkOpen();
          guard.change(index.stages::endBatch);
        });
  }

  private void restore(HybridIndex index, byte[] key, byte[] value) {
    EntryLimits.check(key, value);
    try {
      index.restore(key, value);
    } catch (RuntimeException | Error e) {
      guard.fail(e);
      throw e;
    }
    if (index.isDueForReview()) {
      pauseRestore();
    }
  }

  /** Others may commit or close while it waits, so it begins its write anew. */
  private void pauseRestore() {
    catchUpAndPay();
    beginWrite();
  }

  /** Takes about as long for any number of keys. */
  public void deleteRange(KeyRange range) {
    KeyRange own = range.copy();
    lock.run(
        () -> {
          HybridIndex index = beginWrite().index;
          guard.change(() -> index.deleteRange(own));
          endWrite(index);
        });
  }

  /**
   * Lets the background drop the entries that the horizon hides. They may leave the last commit
   * too, unless a write has come since. So the caller has either written since it reached this
   * horizon, or has committed it.
   */
  public void dropExpired(Horizon horizon) {
    lock.run(
        () -> {
          guard.checkWritable();
          parts().index.trees.sweeps.dropExpired(horizon);
          parts().index.planner.review();
        });
  }

  /** Takes back a horizon that has turned out to be too late, for the steps still to come. */
  public void dropNothingAfter(Horizon horizon) {
    lock.run(
        () -> {
          if (parts != null) {
            parts.index.trees.sweeps.dropNothingAfter(horizon);
          }
        });
  }

  /** Whether any sweep for {@link #dropExpired} is still to be finished. */
  public boolean isDroppingExpired() {
    return atomically(() -> parts != null && parts.index.trees.sweeps.backlog() > 0);
  }

  /** For tests. See {@link Snapshot#count}. */
  public long count() {
    try (Snapshot snapshot = snapshot()) {
      return snapshot.count();
    }
  }

  public Snapshot snapshot() {
    lock.lock();
    try {
      guard.checkReadable();
      HybridIndex index = parts().index;
      if (index.isDueForReview()) {
        catchUp();
      }
      return new Snapshot(storage, index.read(), pager.pins().pin());
    } finally {
      lock.unlock();
    }
  }

  /** The last commit, and what was restored since, up to the first put. */
  public Snapshot committedSnapshot() {
    return atomically(
        () -> hasTentativeWrites() ? parts().commits.committedSnapshot() : snapshot());
  }

  public boolean hasUncommittedWrites() {
    return atomically(() -> parts != null && parts.commits.hasUncommittedWrites());
  }

  /** Whether any of the uncommitted writes came from a put, and not from a restore. */
  public boolean hasTentativeWrites() {
    return atomically(() -> parts != null && parts.commits.hasTentativeWrites());
  }

  /** Runs a few short calls with no other thread's call between them. */
  public <T extends @Nullable Object> T atomically(Supplier<T> calls) {
    lock.lock();
    try {
      guard.checkOpen();
      long writesBefore = writes();
      T result = calls.get();
      if (writes() != writesBefore && lock.getHoldCount() == 1) {
        parts().collectDebts();
      }
      return result;
    } finally {
      lock.unlock();
    }
  }

  /** Grows with every write and commit. Call it within {@link #atomically}. */
  public long writes() {
    return parts == null ? 0 : parts.commits.writes();
  }

  /** Marks the present state as the one to reopen at. It does not wait for the disk. */
  public void commit(byte[] metadata) {
    lock.run(
        () -> {
          guard.checkWritable();
          if (parts().commits.hasNews(metadata)) {
            partsForPuts = null;
            guard.change(beginWrite().index::drainIfSmall);
            parts().commits.commit(metadata, options.clockMs().getAsLong());
          }
        });
  }

  public Commit lastCommit() {
    return atomically(storage::lastCommit);
  }

  /** The commit that a crash would go back to. */
  public Commit durableCommit() {
    return atomically(storage::durableCommit);
  }

  /** Whether writes may have been lost after the last commit, by a crash or an abrupt close. */
  public boolean hasLostWrites() {
    return atomically(
        () -> parts == null ? !storage.isClosedCleanly() : parts.commits.hasLostWrites());
  }

  /**
   * Makes the last commit durable, as fast as it can, while reads and writes go on. Returns whether
   * it had to.
   */
  public boolean checkpoint() {
    return atomically(storage::needsCheckpoint) && maintenance().checkpoint(true);
  }

  /**
   * For tests. Reads everything, and throws {@link StorageException} if anything is not as it
   * should be.
   */
  public void check() {
    Maintenance all = maintenance();
    all.alone(
        () -> {
          guard.checkReadable();
          List<Page> unfinished = all.index.planner.flusher.unfinishedPages();
          guard.reportingDamage(
              () -> TreeChecker.check(storage, all.index.version().roots(), unfinished));
        });
  }

  public Statistics statistics() {
    return atomically(() -> Statistics.of(storage, parts));
  }

  /** Null if the database is busy for longer. */
  public @Nullable Statistics statisticsWithin(long patienceMs) {
    if (!lock.tryLockWithin(patienceMs)) {
      return null;
    }
    try {
      return statistics();
    } finally {
      lock.unlock();
    }
  }

  /** Makes the last commit durable, drops what came after it, and releases everything. */
  @Override
  public synchronized void close() throws IOException {
    Maintenance used;
    lock.lock();
    try {
      if (!guard.close()) {
        return;
      }
      partsForPuts = null;
      used = parts;
    } finally {
      lock.unlock();
    }
    try {
      if (used == null) {
        lock.run(() -> writeOutAndRelease(null));
      } else {
        used.alone(() -> writeOutAndRelease(used));
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private void writeOutAndRelease(@Nullable Maintenance used) {
    try (Closeable unused = storage::close) {
      if (used != null) {
        used.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      guard.release();
    }
  }
}
