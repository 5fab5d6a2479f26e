package io.packtree.internal.engine.cache;

import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.file.StoreFile;
import io.packtree.internal.engine.file.WriteQueue;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;

/**
 * Gives the trees their pages: cached or read, copied when a snapshot shares them, evicted when
 * memory is short. Methods need the store's lock unless they say otherwise.
 */
public final class Pager {
  /** What one call evicts at most, beyond twice the memory that it took itself. */
  private static final long EVICTION_STEP_BYTES = 1 << 20;

  private static final int MOST_SHARES_TO_FILL_CACHE = 3;

  private final StoreLock lock;
  private final StoreFile file;
  private final PageWriter writer;
  private final PageContent.Decoder decoder;
  private final MemoryBudget budget;
  private final PageRing ring;
  private final Tenant tenant = new Tenant();
  private final Pins pins;
  private final PageLabels labels = new PageLabels();

  /** Set by a thread that wanted memory from this store and found it busy. */
  private volatile boolean owesEviction;

  private volatile long dataBytes;
  private volatile boolean fillsCache = true;

  /** Charged for all but cached pages. */
  private long otherBytes;

  private long chargedAtLastEviction;
  private long hits;
  private long misses;
  private final LongAdder leavesSkipped = new LongAdder();
  private final LongAdder tombstonesPassed = new LongAdder();

  public Pager(
      StoreLock lock,
      StoreFile file,
      PageWriter writer,
      PageContent.Decoder decoder,
      MemoryBudget budget,
      long epoch) {
    this.lock = lock;
    this.file = file;
    this.writer = writer;
    this.decoder = decoder;
    this.budget = budget;
    this.ring = new PageRing(budget);
    this.pins = new Pins(epoch, this::free);
  }

  public void joinBudget(OptionalLong requestedLimit) {
    budget.join(tenant, requestedLimit);
  }

  public void leaveBudget() {
    budget.leave(tenant);
    ring.dropAll();
    charge(-otherBytes);
  }

  /** For all that is guarded by the store's lock. It costs nothing unless assertions are on. */
  public void assertLocked() {
    assert lock.isHeldByCurrentThread() : "The store's lock is not held";
  }

  public MemoryBudget budget() {
    return budget;
  }

  public PageWriter writer() {
    return writer;
  }

  public Pins pins() {
    assertLocked();
    return pins;
  }

  /** Needs no lock. */
  public PageLabels labels() {
    return labels;
  }

  public long hits() {
    return hits;
  }

  /** Scans count here what a filter has spared them from reading. It needs no lock. */
  public LongAdder leavesSkipped() {
    return leavesSkipped;
  }

  /** Scans count here the deleted entries that they had to pass. It needs no lock. */
  public LongAdder tombstonesPassed() {
    return tombstonesPassed;
  }

  public long misses() {
    return misses;
  }

  public long cachedBytes() {
    return ring.chargedBytes();
  }

  /** Accounts for memory that the store holds besides its pages. */
  public void charge(long bytes) {
    assertLocked();
    otherBytes += bytes;
    budget.charge(bytes);
  }

  /** Tells the other stores how large this one is, and returns whether it fits into its share. */
  public boolean fitsWith(long dataBytes) {
    this.dataBytes = dataBytes;
    fillsCache = dataBytes <= MOST_SHARES_TO_FILL_CACHE * shareBytes();
    return budget.hasShareFor(dataBytes);
  }

  /** The store's part of the budget: in proportion to its size, and at least an even one. */
  public long shareBytes() {
    return budget.shareOf(dataBytes);
  }

  /** The content stays cached at least until the next {@link #evictToBudget}. */
  public PageContent read(Page page) {
    assertLocked();
    PageContent content = page.content;
    if (content == null) {
      return load(page);
    }
    hits++;
    page.referenced = true;
    return content;
  }

  private PageContent load(Page page) {
    misses++;
    try {
      PageContent content = file.read(page.storedExtent(), decoder);
      ring.add(page, content);
      return content;
    } catch (MalformedException e) {
      throw damaged(e);
    }
  }

  /** Reads a page past the cache. The content is valid until this thread's next read. */
  public PageContent readOnce(Extent extent) {
    assertLocked();
    misses++;
    try {
      return file.readIntoScratch(extent, decoder);
    } catch (MalformedException e) {
      throw damaged(e);
    }
  }

  /**
   * Whether the cache has room for this page. It never has in a store so large that most leaves
   * would go again unused. Needs no lock.
   */
  public boolean hasRoomFor(Extent extent) {
    return fillsCache && budget.hasRoomFor(extent.length() + WriteQueue.BATCH_BYTES / 64);
  }

  /** Whether a leaf that is missing should be cached once it is read. Needs no lock. */
  public boolean admits(Extent extent) {
    return hasRoomFor(extent) || budget.isRepeatedMiss(extent);
  }

  /** Reads a page of a snapshot past the cache. Needs no lock. */
  public PageContent readPinned(Extent extent, Pin pin) {
    pin.check();
    PageContent content;
    try {
      content = file.read(extent, decoder);
    } catch (MalformedException | StorageException e) {
      // If the pin has ended meanwhile, the space was reused or the file closed: that is no damage.
      pin.check();
      throw e instanceof MalformedException finding ? damaged(finding) : e;
    }
    pin.check();
    return content;
  }

  /** The same for as many of the first extents as one call can read, which may be none. */
  public List<PageContent> readAheadPinned(List<Extent> extents, Pin pin) {
    try {
      return file.readAhead(extents, decoder);
    } finally {
      pin.check();
    }
  }

  /** Caches what a snapshot has read, unless that means waiting. Needs no lock. */
  public void offer(Supplier<Page> handle, PageContent content, Pin pin) {
    if (lock.tryLock()) {
      try {
        misses++;
        Page page = pin.endReason == null ? handle.get() : null;
        if (page != null && page.content == null) {
          ring.add(page, content);
          evictToBudget();
        }
      } finally {
        lock.unlock();
      }
    }
  }

  /** Reports pages that passed their checksums and still make no sense together. */
  public DamagedFileException damaged(MalformedException finding) {
    return file.damaged(finding);
  }

  public Page create(PageContent content) {
    return create(content, pins.epoch());
  }

  /** Once it is retired, the page is kept by every pin from before that, however old. */
  public Page createForAllPins(SidePage content) {
    return create(content, 0);
  }

  private Page create(PageContent content, long epoch) {
    assertLocked();
    Page page = new Page(epoch, null);
    page.referenced = true;
    ring.add(page, content);
    return page;
  }

  /** Whether the page may be changed without telling anyone. Then so may all its ancestors. */
  public boolean isWritable(Page page) {
    return page.extent == null && !pins.isShared(page);
  }

  /**
   * Returns the page itself if no snapshot sees it, and otherwise a copy that the caller puts in
   * its place. The parent must have been made writable first.
   */
  public Page makeWritable(Page page) {
    PageContent content = read(page);
    if (pins.isShared(page)) {
      // Commits and checkpoints can do with the bytes on disk, so those in memory need no twin.
      boolean spare = page.extent != null && !pins.mayBeRead(page);
      Page copy = create(spare ? content : content.copy());
      retire(page);
      return copy;
    }
    if (page.extent != null) {
      writer.free(page.extent);
      page.extent = null;
    }
    return page;
  }

  /** Tells the budget of a change to a cached page. */
  public void changed(Page page) {
    assertLocked();
    ring.charge(page, page.cachedContent().heapBytes());
  }

  /** Gives a writable page new content. */
  public void replace(Page page, PageContent content) {
    page.content = content;
    changed(page);
  }

  /** The live trees no longer use this page. */
  public void retire(Page page) {
    charge(Page.HEAP_BYTES);
    pins.retire(page);
    dropIfOnlyKeptForSnapshots(page);
  }

  /** Mostly it is a checkpoint that keeps a retired page, and checkpoints do not read. */
  public void dropIfOnlyKeptForSnapshots(Page page) {
    if (page.retired && page.extent != null) {
      ring.drop(page);
    }
  }

  private void free(Page page) {
    charge(-Page.HEAP_BYTES);
    ring.drop(page);
    if (page.extent != null && !file.hasFailed()) {
      writer.free(page.extent);
    }
  }

  /** Whether {@link #evictToBudget} has anything to do. */
  @SuppressWarnings("ShortCircuitBoolean") // So that callers have one branch.
  public boolean needsEviction() {
    return pins.hasEnded() | owesEviction | budget.isOverdrawn();
  }

  /** Brings memory back towards the budget. Call it only where the trees are whole. */
  public void evictToBudget() {
    assertLocked();
    pins.handOnSome();
    if (owesEviction) {
      owesEviction = false;
      tenant.evictSome(budget.evictionBytes());
    }
    if (budget.isOverdrawn()) {
      long taken = Math.max(0, ring.chargedBytes() + otherBytes - chargedAtLastEviction);
      budget.reclaim(EVICTION_STEP_BYTES + 2 * taken);
    }
    chargedAtLastEviction = ring.chargedBytes() + otherBytes;
  }

  private final class Tenant implements MemoryBudget.Tenant {
    @Override
    public long dataBytes() {
      return dataBytes;
    }

    @Override
    public boolean evictSome(long bytes) {
      if (!lock.tryLock()) {
        owesEviction = true;
        return false;
      }
      try {
        long wanted = bytes;
        for (Page page; wanted >= 0 && (page = ring.nextCold()) != null; ) {
          wanted -= evict(page);
        }
        file.drainSoon();
        return wanted < 0;
      } catch (StorageException e) {
        // This may be a reader's thread, or another store's. Our own writer hears of it next.
        file.fail(e);
        return false;
      } finally {
        lock.unlock();
      }
    }

    /** Returns the bytes gained. A branch stays until the hand has met its dirty children. */
    private int evict(Page page) {

      if (page.extent == null) {
        if (file.hasFailed() || !page.cachedContent().dirtyChildren().isEmpty()) {
          return 0;
        }
        page.extent = writer.write(page.cachedContent());
      }
      int gained = page.chargedBytes;
      ring.drop(page);
      return gained;
    }
  }
}
