package io.packtree.internal.database;

import static io.packtree.internal.leaf.Entries.TOMBSTONE;

import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.btree.PageSource;
import io.packtree.internal.btree.PinnedPages;
import io.packtree.internal.cache.Pin;
import io.packtree.internal.checkpoint.Storage;
import io.packtree.internal.file.ClosedException;
import io.packtree.internal.hybrid.BlockVisitor;
import io.packtree.internal.hybrid.Version;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A database as it was at one moment. Reading it never waits for the writer. */
public final class Snapshot implements AutoCloseable {
  private final Storage storage;
  private final Version version;
  private final Pin pin;
  final PageSource pages;

  /** Takes over a new pin on the version's pages. Needs the store's lock. */
  public Snapshot(Storage storage, Version version, Pin pin) {
    this.storage = storage;
    this.version = version;
    this.pin = pin;
    this.pages = PinnedPages.forSnapshot(storage.pager(), pin, version.dictionaryPages());

    storage.readers().open(pin, this, version.holdStages());
  }

  /** Throws {@link ClosedException} unless it can still be read. */
  public void checkOpen() {
    pin.check();
  }

  public byte @Nullable [] get(byte[] key) {
    byte[] value = read(() -> version.get(pages, key));
    return value == TOMBSTONE ? null : value;
  }

  public Cursor cursor(KeyRange range, boolean forward) {
    return new Cursor(this, () -> version.entries(pages, range, forward));
  }

  /** Shows each entry of a range once, in batches that come in no particular order. */
  public void scan(KeyRange range, BlockVisitor visitor) {
    read(
        () -> {
          version.scan(pages, range, visitor, this::checkOpen);
          return true;
        });
  }

  /** See {@link Version#cuts}. */
  public List<byte[]> cuts(KeyRange range, int leavesApart) {
    return read(() -> version.cuts(pages, range, leavesApart));
  }

  /** Exact. It has to read the entries that have not reached the main tree yet. */
  public long count() {
    return read(() -> version.count(pages, this::checkOpen));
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
