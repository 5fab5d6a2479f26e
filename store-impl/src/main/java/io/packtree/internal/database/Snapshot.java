package io.packtree.internal.database;

import io.packtree.internal.btree.EntrySource;
import io.packtree.internal.btree.KeyRange;
import io.packtree.internal.btree.PageSource;
import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.PageContent;
import io.packtree.internal.cache.Pin;
import io.packtree.internal.checkpoint.Root;
import io.packtree.internal.checkpoint.Storage;
import io.packtree.internal.hybrid.MergingCursor;
import io.packtree.internal.leaf.Entries;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A database as it was at one moment. Reading it never waits for the writer. */
public final class Snapshot implements AutoCloseable {
  /** A reader that misses the cache more often than this is scanning, and would only flush it. */
  private static final int PAGES_WORTH_CACHING = 16;

  private final Storage storage;
  private final List<Root> roots;
  private final Pin pin;
  private final PageSource pages;

  /** Needs the store's lock. */
  public Snapshot(Storage storage, List<Root> roots, boolean ofLastCommit) {
    this.storage = storage;
    this.roots = roots;
    this.pages = new PinnedPages();
    this.pin = storage.readers().open(this, ofLastCommit);
  }

  private final class PinnedPages extends PageSource {
    private int pagesRead;

    PinnedPages() {
      super(storage.pager());
    }

    @Override
    public PageContent read(Page page) {
      pagesRead = Math.min(pagesRead + 1, PAGES_WORTH_CACHING);
      return pager.readPinned(page, pin, pagesRead < PAGES_WORTH_CACHING);
    }

    @Override
    public List<PageContent> readAhead(List<Page> pages) {
      return pagesRead < PAGES_WORTH_CACHING ? List.of() : pager.readAheadPinned(pages, pin);
    }
  }

  /** Throws {@link io.packtree.internal.file.ClosedException} unless it can still be read. */
  public void checkOpen() {
    pin.check();
  }

  public byte @Nullable [] get(byte[] key) {
    checkOpen();
    byte[] value = null;
    for (int i = roots.size() - 1; i >= 0 && value == null; i--) {
      value = pages.get(roots.get(i).page(), key);
    }
    return value == Entries.TOMBSTONE ? null : value;
  }

  public Cursor cursor(KeyRange range, boolean forward) {
    byte[] start = forward ? range.low() : range.high();
    return new Cursor(this, () -> MergingCursor.over(pages, roots, start, forward), range, forward);
  }

  /** Shows each entry of a range once, in batches that come in no particular order. */
  public void scan(KeyRange range, BlockVisitor visitor) {
    checkOpen();
    if (!roots.isEmpty()) {
      new BlockScan(this, pages, roots, range, visitor).run();
    }
  }

  /** Exact. It costs a lookup for each entry that has not reached the main tree yet. */
  public long count() {
    checkOpen();
    if (roots.isEmpty()) {
      return 0;
    }
    Root main = roots.get(0);
    long count = main.entries();
    EntrySource pending = MergingCursor.over(pages, roots.subList(1, roots.size()), null, true);
    while (pending.next()) {
      checkOpen();
      count += pending.value() == Entries.TOMBSTONE ? 0 : 1;
      count -= pages.get(main.page(), pending.key()) == null ? 0 : 1;
    }
    return count;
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
