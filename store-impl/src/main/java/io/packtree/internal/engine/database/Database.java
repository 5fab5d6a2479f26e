package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.TreeChecker;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.cache.StoreLock;
import io.packtree.internal.engine.checkpoint.Commit;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.ClosedException;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.jvm.OutOfLine;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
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
  private final FailureGuard guard;
  private final Maintenance maintenance;
  private @Nullable Engine engine;

  private Database(Storage storage, Options options) {
    this.storage = storage;
    this.lock = storage.lock();
    this.pager = storage.pager();
    this.options = options;
    this.guard = new FailureGuard(storage);
    this.maintenance = new Maintenance(storage, guard, this::engine);
  }

  /** Opens or creates a database. The caller holds the {@linkplain Disk#lock directory's lock}. */
  public static Database open(Disk disk, Options options) throws IOException {
    Storage storage =
        Storage.open(
            disk, PageSource::decode, options.budget(), options.cacheBytes(), options.clockMs());
    return new Database(storage, options);
  }

  private Engine engine() {
    if (engine == null) {
      engine = OutOfLine.get(() -> new Engine(storage, options, maintenance::announceWork));
    }
    return engine;
  }

  public Maintenance maintenance() {
    return maintenance;
  }

  public byte @Nullable [] get(byte[] key) {
    lock.lock();
    try {
      guard.checkReadable();
      byte[] value = engine().index.get(key);
      pager.evictToBudget();
      return value;
    } finally {
      lock.unlock();
    }
  }

  /** A null value deletes. */
  public void put(byte[] key, byte @Nullable [] value) {
    OutOfLine.apply(Database::putOutOfLine, this, key, value == null ? TOMBSTONE : value);
  }

  /** The result is only for {@link OutOfLine}. */
  private boolean putOutOfLine(byte[] key, byte[] value) {
    EntryLimits.check(key, value);
    lock.lock();
    try {
      write(key, value);
      payDebt();
      return true;
    } finally {
      lock.unlock();
    }
  }

  private void write(byte[] key, byte[] value) {
    HybridIndex index = beginPut().index;
    try {
      index.put(key, value);
      pager.evictToBudget();
    } catch (RuntimeException | Error e) {
      guard.fail(e);
      throw e;
    }
  }

  /** Deletes a key, and returns the value that it had. */
  public byte @Nullable [] remove(byte[] key) {
    EntryLimits.check(key, 0);
    lock.lock();
    try {
      byte[] old = get(key);
      if (old != null) {
        put(key, null);
        payDebt();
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
    lock.run(
        () -> {
          beginWrite();
          batch.accept(this::restore);
        });
  }

  private void restore(byte[] key, byte @Nullable [] value) {
    EntryLimits.check(key, value);
    HybridIndex index = beginWrite().index;
    try {
      index.restore(key, value == null ? TOMBSTONE : value);
      pager.evictToBudget();
    } catch (RuntimeException | Error e) {
      guard.fail(e);
      throw e;
    }
    payDebt();
  }

  /** Takes about as long for any number of keys. */
  public void deleteRange(KeyRange range) {
    KeyRange own = range.copy();
    lock.run(
        () -> {
          HybridIndex index = beginWrite().index;
          guard.change(() -> index.deleteRange(own));
          payDebt();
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
          engine().index.dropExpired(horizon);
        });
  }

  /** Takes back a horizon that has turned out to be too late, for the steps still to come. */
  public void dropNothingAfter(Horizon horizon) {
    lock.run(
        () -> {
          if (engine != null) {
            engine.index.dropNothingAfter(horizon);
          }
        });
  }

  /** Whether any sweep for {@link #dropExpired} is still to be finished. */
  public boolean isDroppingExpired() {
    return atomically(() -> engine != null && engine.index.isDroppingExpired());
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
      HybridIndex index = engine().index;
      if (pager.budget().stages().hasTooMuchOutdated()
          && !index.stageIsSmall()
          && storage.readers().holdOutdated()) {
        // Pages that a snapshot keeps can leave memory, and a stage cannot.
        index.freezeAll();
        maintenance.flushIfFree();
        guard.checkReadable();
      }
      return new Snapshot(storage, index.read(), pager.pins().pin());
    } finally {
      lock.unlock();
    }
  }

  /** The last commit, and what was restored since, up to the first put. */
  public Snapshot committedSnapshot() {
    return atomically(
        () -> hasTentativeWrites() ? engine().commits.committedSnapshot() : snapshot());
  }

  public boolean hasUncommittedWrites() {
    return atomically(() -> engine != null && engine.commits.hasUncommittedWrites());
  }

  /** Whether any of the uncommitted writes came from a put, and not from a restore. */
  public boolean hasTentativeWrites() {
    return atomically(() -> engine != null && engine.commits.hasTentativeWrites());
  }

  /** Runs a few short calls with no other thread's call between them. */
  public <T extends @Nullable Object> T atomically(Supplier<T> calls) {
    lock.lock();
    try {
      guard.checkOpen();
      long writesBefore = writes();
      T result = calls.get();
      if (writes() != writesBefore) {
        payDebt();
      }
      return result;
    } finally {
      lock.unlock();
    }
  }

  /** Grows with every write and commit. Call it within {@link #atomically}. */
  public long writes() {
    return engine == null ? 0 : engine.commits.writes();
  }

  /** Marks the present state as the one to reopen at. It does not wait for the disk. */
  public void commit(byte[] metadata) {
    lock.run(
        () -> {
          guard.checkWritable();
          if (engine().commits.hasNews(metadata)) {
            guard.change(beginWrite().index::drainIfSmall);
            engine().commits.commit(metadata, options.clockMs().getAsLong());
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
        () -> engine == null ? !storage.isClosedCleanly() : engine.commits.hasLostWrites());
  }

  /** Makes the last commit durable, while reads and writes go on. Returns whether it had to. */
  public boolean checkpoint() {
    return maintenance.checkpoint();
  }

  /**
   * For tests. Reads everything, and throws {@link StorageException} if anything is not as it
   * should be.
   */
  public void check() {
    maintenance.alone(
        () -> {
          guard.checkReadable();
          HybridIndex index = engine().index;
          guard.reportingDamage(
              () -> TreeChecker.check(storage, index.version().roots(), index.unfinishedPages()));
        });
  }

  public Statistics statistics() {
    return atomically(() -> Statistics.of(storage, engine, maintenance.stalledNanos()));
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
    try {
      maintenance.alone(
          () -> {
            if (guard.close()) {
              writeOutAndRelease();
            }
          });
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private void writeOutAndRelease() {
    try (Closeable unused = storage::close) {
      if (engine != null) {
        try (Closeable unusedIndex = engine.index::close) {
          engine.commits.close(maintenance::flush);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      guard.release();
    }
  }

  private Engine beginPut() {
    guard.checkWritable();
    Commits commits = engine().commits;
    if (!commits.hasTentativeWrites()) {
      OutOfLine.run(() -> guard.change(commits::beginTentativeWrites));
    }
    commits.beginWrite();
    options.onWrite().run();
    return engine();
  }

  private Engine beginWrite() {
    guard.checkWritable();
    engine().commits.beginWrite();
    return engine();
  }

  /** Lets go of the lock if there is a debt, so within {@link #atomically} it waits for the end. */
  private void payDebt() {
    if (engine().isInDebt() && lock.getHoldCount() == 1) {
      OutOfLine.run(() -> maintenance.payDebts(engine().index));
    }
  }
}
