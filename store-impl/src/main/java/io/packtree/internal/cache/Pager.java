package io.packtree.internal.cache;

import io.packtree.internal.file.DamagedFileException;
import io.packtree.internal.file.Extent;
import io.packtree.internal.file.MalformedException;
import io.packtree.internal.file.StorageException;
import io.packtree.internal.file.StoreFile;
import io.packtree.internal.file.WriteQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/**
 * Gives the tree its pages: cached or read, copied when a snapshot shares them, evicted when memory
 * is short. Everything but the reads of pinned pages needs the store's lock.
 */
public final class Pager {
  private final StoreLock lock;
  private final StoreFile file;
  private final PageWriter writer;
  private final PageContent.Decoder decoder;
  private final MemoryBudget budget;
  private final PageRing ring;
  private final MemoryBudget.Tenant tenant = this::sweep;
  private final Pins pins;

  /** Set by a thread that wanted memory from this store and found it busy. */
  private volatile boolean owesSweep;

  private long hits;
  private long misses;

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
  }

  public Pins pins() {
    return pins;
  }

  public boolean hasFailed() {
    return file.hasFailed();
  }

  public long hits() {
    return hits;
  }

  public long misses() {
    return misses;
  }

  public boolean isShortOfMemory() {
    return !budget.hasRoomFor(budget.limitBytes() / 8);
  }

  public long cachedBytes() {
    return ring.chargedBytes();
  }

  /** Roughly what the store takes, whether or not it has been written yet. */
  public long footprintBytes() {
    return Math.max(file.size(), cachedBytes());
  }

  /** The content stays cached at least until the next {@link #evictToBudget}. */
  public PageContent read(Page page) {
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
      PageContent content = file.read(page.storedExtent(), decoder::decode);
      ring.add(page, content);
      return content;
    } catch (MalformedException e) {
      throw damaged(e);
    }
  }

  /**
   * Reads a page of a snapshot without waiting for the writer.
   *
   * @param mayEvict whether the page is worth pushing others out of the cache
   */
  public PageContent readPinned(Page page, Pin pin, boolean mayEvict) {
    PageContent content = page.content;
    if (content != null) {
      page.referenced = true;
      return content;
    }
    pin.check();
    try {
      content = file.read(page.storedExtent(), decoder::decode);
    } catch (MalformedException | StorageException e) {
      // If the pin has ended meanwhile, the space was reused or the file closed: that is no damage.
      pin.check();
      throw e instanceof MalformedException finding ? damaged(finding) : e;
    }
    pin.check();
    offer(page, content, pin, mayEvict);
    return content;
  }

  /** Loads some of the first pages, if that saves calls. Returns their contents. */
  public List<PageContent> readAhead(List<Page> pages) {
    List<PageContent> contents = fetchAhead(pages);
    for (int i = 0; i < contents.size(); i++) {
      misses++;
      ring.add(pages.get(i), contents.get(i));
    }
    return contents;
  }

  /** The same for a snapshot, without waiting for the writer or pushing pages out. */
  public List<PageContent> readAheadPinned(List<Page> pages, Pin pin) {
    List<PageContent> contents;
    try {
      contents = fetchAhead(pages);
    } finally {
      pin.check();
    }
    for (int i = 0; i < contents.size(); i++) {
      offer(pages.get(i), contents.get(i), pin, false);
    }
    return contents;
  }

  private List<PageContent> fetchAhead(List<Page> pages) {
    List<Extent> extents = new ArrayList<>(pages.size());
    for (Page page : pages) {
      Extent extent = page.content == null ? page.extent : null;
      if (extent == null) {
        break;
      }
      extents.add(extent);
    }
    return extents.isEmpty() ? List.of() : file.readAhead(extents, decoder::decode);
  }

  private void offer(Page page, PageContent content, Pin pin, boolean mayEvict) {
    if ((mayEvict || budget.hasRoomFor(content.heapBytes())) && lock.tryLock()) {
      try {
        misses++;
        if (page.content == null && pin.endReason == null) {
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
    Page page = new Page(pins.epoch(), null);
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

  /** Tells the budget of a change to a writable page. */
  public void changed(Page page) {
    ring.charge(page, page.cachedContent().heapBytes());
  }

  /** Gives a writable page new content. */
  public void replace(Page page, PageContent content) {
    page.content = content;
    changed(page);
  }

  /** The live tree no longer uses this page. */
  public void retire(Page page) {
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
    ring.drop(page);
    if (page.extent != null && !file.hasFailed()) {
      writer.free(page.extent);
    }
  }

  /** Brings memory back within the budget. Call it only where the tree is whole. */
  public void evictToBudget() {
    if (owesSweep) {
      owesSweep = false;
      sweep();
    }
    if (budget.isOverdrawn()) {
      budget.reclaim();
    }
  }

  private boolean sweep() {
    if (!lock.tryLock()) {
      owesSweep = true;
      return false;
    }
    try {
      List<Page> victims = new ArrayList<>();
      long wanted = Math.min(WriteQueue.BATCH_BYTES, budget.limitBytes() / 16);
      for (Page page; wanted >= 0 && (page = ring.nextCold()) != null; ) {
        victims.add(page);
        wanted -= page.chargedBytes;
      }
      evict(victims);
      return wanted < 0 && !file.hasFailed();
    } finally {
      lock.unlock();
    }
  }

  private void evict(List<Page> victims) {
    try {
      for (Page page : victims) {
        if (!file.hasFailed()) {
          writer.writeAndTakeOver(page);
        }
        if (page.extent != null) {
          ring.drop(page);
        }
      }
      file.drainSoon();
    } catch (StorageException e) {
      // This may be a reader's thread, or another store's. Our own writer hears of it next.
      file.fail(e);
    }
  }
}
