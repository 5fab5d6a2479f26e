package io.packtree.internal.engine.database;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.batch.BlockVisitor;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.PinnedPages;
import io.packtree.internal.engine.cache.Pin;
import io.packtree.internal.engine.checkpoint.Storage;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.ClosedException;
import io.packtree.internal.engine.view.Version;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A database as it was at one moment. Reading it never waits for the writer. */
public final class Snapshot implements AutoCloseable {
  private final Storage storage;
  private final Version version;
  private final Pin pin;
  final PageSource pages;
  Horizon horizon = Horizon.NONE;

  /** Takes over a new pin on the version's pages. Needs the store's lock. */
  public Snapshot(Storage storage, Version version, Pin pin) {
    this.storage = storage;
    this.version = version;
    this.pin = pin;
    this.pages = PinnedPages.forSnapshot(storage.pager(), pin, version.dictionaryPages());

    storage.readers().open(pin, this, version.holdStages());
  }

  /** Makes all reads pass over expired entries. It must come before the first. */
  public Snapshot hideExpired(Horizon horizon) {
    this.horizon = horizon;
    return this;
  }

  /** Throws {@link ClosedException} unless it can still be read. */
  public void checkOpen() {
    pin.check();
  }

  public byte @Nullable [] get(byte[] key) {
    byte[] value = read(() -> version.get(pages, key, pages));
    return value == null || value == TOMBSTONE || horizon.hides(value) ? null : value;
  }

  public Cursor cursor(KeyRange range, boolean forward) {
    return new Cursor(this, () -> version.entries(pages, range, forward));
  }

  /** Shows each entry of a range once, in batches that come in no particular order. */
  public void scan(KeyRange range, BlockVisitor visitor) {
    BlockVisitor ofLive = horizon.isNone() ? visitor : new LiveEntries(visitor, horizon);
    read(
        () -> {
          version.scan(pages, range, ofLive, this::checkOpen);
          return true;
        });
  }

  /** See {@link Version#cuts}. */
  public List<byte[]> cuts(KeyRange range, int leavesApart) {
    return read(() -> version.cuts(pages, range, leavesApart));
  }

  /** Exact. It reads the entries that have not reached the main tree yet, or all if they expire. */
  public long count() {
    if (horizon.isNone()) {
      return read(() -> version.count(pages, this::checkOpen));
    }
    LongAdder count = new LongAdder();
    scan(KeyRange.ALL, batch -> count.add(batch.selected()));
    return count.sum();
  }

  /** Whatever goes wrong once the snapshot has been taken away, that is the reason. */
  private <T extends @Nullable Object> T read(Supplier<T> reads) {
    checkOpen();
    try {
      return reads.get();
    } catch (RuntimeException e) {
      checkOpen();
      throw e;
    }
  }

  @Override
  public void close() {
    storage.lock().lock();
    try {
      storage.readers().close(pin);
    } finally {
      storage.lock().unlock();
    }
  }
}
