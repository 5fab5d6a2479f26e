package io.packtree.internal.database;

import io.packtree.internal.btree.Counters;
import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.btree.PageSource;
import io.packtree.internal.btree.TreeChecker;
import io.packtree.internal.cache.Pager;
import io.packtree.internal.cache.StoreLock;
import io.packtree.internal.checkpoint.Commit;
import io.packtree.internal.checkpoint.Storage;
import io.packtree.internal.file.ClosedException;
import io.packtree.internal.file.Disk;
import io.packtree.internal.file.StorageException;
import io.packtree.internal.hybrid.HybridIndex;
import io.packtree.internal.leaf.Entries;
import java.io.IOException;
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
 */
public final class Database implements AutoCloseable {
  private final Storage storage;
  private final StoreLock lock;
  private final Pager pager;
  private final Options options;
  private final Counters counters = new Counters();
  private final FailureGuard guard;
  private final HybridIndex index;
  private final Compactor compactor;
  private final Commits commits;

  /** Taken before {@link #lock}, which a checkpoint lets go of while it waits for the disk. */
  private final Object checkpointTurn = new Object();

  private Database(Storage storage, Options options) {
    this.storage = storage;
    this.lock = storage.lock();
    this.pager = storage.pager();
    this.options = options;
    this.guard = new FailureGuard(storage);
    this.index =
        new HybridIndex(
            pager,
            options.trees(),
            options.budget(),
            counters,
            storage.lastCommit().roots(),
            guard::pause);
    this.compactor = new Compactor(storage, index);
    this.commits = new Commits(storage, index);
  }

  /** Opens or creates a database. The caller holds the {@linkplain Disk#lock directory's lock}. */
  public static Database open(Disk disk, Options options) throws IOException {
    Storage storage =
        Storage.open(
            disk, PageSource::decode, options.budget(), options.cacheBytes(), options.clockMs());
    storage.lock().lock();
    try {
      return new Database(storage, options);
    } finally {
      storage.lock().unlock();
    }
  }

  public byte @Nullable [] get(byte[] key) {
    lock.lock();
    try {
      prepareRead();
      byte[] value = index.get(key);
      pager.evictToBudget();
      return value;
    } finally {
      lock.unlock();
    }
  }

  /** A null value deletes. */
  public void put(byte[] key, byte @Nullable [] value) {
    EntryLimits.check(key, value);
    lock.lock();
    try {
      beginPut();
      try {
        index.put(key, value == null ? Entries.TOMBSTONE : value);
        pager.evictToBudget();
      } catch (RuntimeException | Error e) {
        guard.fail(e);
        throw e;
      }
    } finally {
      lock.unlock();
    }
  }

  /** Deletes a key, and returns the value that it had. */
  public byte @Nullable [] remove(byte[] key) {
    EntryLimits.check(key, null);
    lock.lock();
    try {
      byte[] old = get(key);
      if (old != null) {
        put(key, null);
      } else {
        beginPut();
      }
      return old;
    } finally {
      lock.unlock();
    }
  }

  /** Takes in a batch of already committed writes, in any order, for bulk loading. */
  public void restore(Consumer<BiConsumer<byte[], byte @Nullable []>> batch) {
    locked(
        () -> {
          beginWrite();
          batch.accept(this::stage);
          guard.change(index::yieldMemoryIfNeeded);
        });
  }

  private void stage(byte[] key, byte @Nullable [] value) {
    EntryLimits.check(key, value);
    try {
      index.stage(key, value == null ? Entries.TOMBSTONE : value);
    } catch (RuntimeException | Error e) {
      guard.fail(e);
      throw e;
    }
  }

  /** Much cheaper than deleting each key. */
  public void deleteRange(KeyRange range) {
    locked(
        () -> {
          beginWrite();
          guard.change(() -> index.deleteRange(range));
        });
  }

  /** Exact. */
  public long count() {
    locked(
        () -> {
          prepareRead();
          if (index.hasRuns() && !storage.hasFailed()) {
            guard.change(index::mergeAll);
          }
        });
    try (Snapshot snapshot = snapshot()) {
      return snapshot.count();
    }
  }

  public Snapshot snapshot() {
    lock.lock();
    try {
      prepareRead();
      return new Snapshot(storage, index.roots(), false);
    } finally {
      lock.unlock();
    }
  }

  /** The last commit, and what was restored since, up to the first put. */
  public Snapshot committedSnapshot() {
    return atomically(
        () -> commits.hasTentativeWrites() ? commits.committedSnapshot() : snapshot());
  }

  public boolean hasUncommittedWrites() {
    return atomically(commits::hasUncommittedWrites);
  }

  /** Whether any of the uncommitted writes came from a put, and not from a restore. */
  public boolean hasTentativeWrites() {
    return atomically(commits::hasTentativeWrites);
  }

  /** Runs short reads with no write between them. */
  public <T> T atomically(Supplier<T> reads) {
    lock.lock();
    try {
      guard.checkOpen();
      return reads.get();
    } finally {
      lock.unlock();
    }
  }

  /** Marks the present state as the one to reopen at. It does not wait for the disk. */
  public void commit(byte[] metadata) {
    locked(
        () -> {
          guard.checkWritable();
          if (commits.hasNews(metadata)) {
            beginWrite();
            guard.change(index::flush);
            commits.commit(metadata, options.clockMs().getAsLong());
          }
        });
  }

  public Commit lastCommit() {
    return atomically(storage::lastCommit);
  }

  /** Whether writes may have been lost after the last commit, by a crash or an abrupt close. */
  public boolean hasLostWrites() {
    return atomically(commits::hasLostWrites);
  }

  /** Makes the last commit durable, while reads and writes go on. Returns whether it had to. */
  public boolean checkpoint() {
    synchronized (checkpointTurn) {
      return atomically(() -> commits.checkpoint(false));
    }
  }

  /** Whether to write the last commit out before it is due, to keep the file small. */
  boolean needsEarlyCheckpoint() {
    return atomically(storage::needsEarlyCheckpoint);
  }

  /** Grows with every write and commit. */
  long writes() {
    return atomically(commits::writes);
  }

  /** Returns how many snapshots were found abandoned, and closed. */
  public int closeAbandonedSnapshots(long idleLimitMs) {
    return atomically(() -> storage.readers().endAbandoned(idleLimitMs));
  }

  /**
   * For a database that is not being written: does a step towards one tree and no stage. Returns
   * whether to call again.
   */
  public boolean settle() {
    return atomically(
        () -> {
          if (storage.hasFailed()) {
            return false;
          }
          guard.change(index::releaseStage);
          commits.renewIfRearranged();
          return index.hasRuns() && rearrange(index::mergeSome);
        });
  }

  /**
   * Does a step towards a smaller file, if that is called for; a quiet store tolerates less waste.
   * Returns whether to call again.
   */
  public boolean compact(boolean quiet) {
    return atomically(
        () -> !storage.hasFailed() && compactor.hasWork(quiet) && rearrange(compactor::step));
  }

  private boolean rearrange(Runnable step) {
    guard.change(step);
    commits.renewIfRearranged();
    return guard.pause();
  }

  /** Reads everything, and throws {@link StorageException} if anything is not as it should be. */
  public void check() {
    locked(
        () -> {
          prepareRead();
          guard.reportingDamage(() -> TreeChecker.check(storage, index.roots()));
        });
  }

  public Statistics statistics() {
    return atomically(
        () ->
            new Statistics(
                index.entriesAtMost(),
                index.trees().size() - 1,
                storage.fileBytes(),
                storage.bytesWritten(),
                pager.cachedBytes(),
                pager.hits(),
                pager.misses(),
                counters.splits,
                counters.splitsByDelete,
                counters.appendedEntries,
                counters.appendedByRestore,
                storage.checkpoints(),
                storage.checkpointNanos(),
                storage.durableCommit().timeMs(),
                storage.readers().oldestAgeMs()));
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
  public void close() throws IOException {
    synchronized (checkpointTurn) {
      lock.lock();
      try {
        if (guard.close()) {
          writeOutAndRelease();
        }
      } finally {
        lock.unlock();
      }
    }
  }

  private void writeOutAndRelease() throws IOException {
    try {
      commits.close();
    } finally {
      index.close();
      storage.close();
    }
  }

  private void prepareRead() {
    guard.checkReadable();
    try {
      index.prepareRead();
    } catch (RuntimeException | Error e) {
      guard.fail(e);
      throw e;
    }
  }

  private void beginPut() {
    if (!commits.hasTentativeWrites()) {
      guard.checkWritable();
      guard.change(commits::beginTentativeWrites);
    }
    beginWrite();
    options.onWrite().run();
  }

  private void beginWrite() {
    guard.checkOpen();
    commits.beginWrite();
  }

  private void locked(Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }
}
