package io.packtree.internal.engine.checkpoint;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.cache.PageWriter;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.cache.Pin;
import io.packtree.internal.engine.cache.Readers;
import io.packtree.internal.engine.cache.StoreLock;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.Header;
import io.packtree.internal.engine.file.SpaceMap;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.file.StoreFile;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * One store's open file, cache and commits: the way into this package. Methods need {@link #lock}
 * unless they say otherwise.
 */
public final class Storage {
  private final StoreLock lock = new StoreLock();
  private final StoreFile file;
  private final PageWriter writer;
  private final Pager pager;
  private final Checkpointer checkpointer;
  private final Readers readers;
  private long checkpoints;
  private long checkpointNanos;

  private Storage(
      StoreFile file, PageContent.Decoder decoder, MemoryBudget budget, LongSupplier clockMs) {
    Checkpoint opened = Checkpoint.open(file);
    this.file = file;
    writer = new PageWriter(file, budget, opened::allSpace);
    pager = new Pager(lock, file, writer, decoder, budget, opened.epoch());
    checkpointer = lock.get(() -> new Checkpointer(lock, file, pager, decoder, opened));
    readers = lock.get(() -> new Readers(pager.pins(), clockMs));
  }

  /**
   * Opens the last checkpoint, or creates the file. It reads the headers and the manifest and no
   * more. The caller holds the {@linkplain Disk#lock directory's lock} until after {@link #close}.
   */
  public static Storage open(
      Disk disk,
      PageContent.Decoder decoder,
      MemoryBudget budget,
      OptionalLong requestedLimit,
      LongSupplier clockMs)
      throws IOException {
    StoreFile file = StoreFile.open(disk, budget);
    try {
      Storage storage = new Storage(file, decoder, budget, clockMs);
      storage.pager.joinBudget(requestedLimit);
      return storage;
    } catch (RuntimeException e) {
      file.close();
      throw e;
    }
  }

  public StoreLock lock() {
    return lock;
  }

  public Pager pager() {
    return pager;
  }

  public Readers readers() {
    pager.assertLocked();
    return readers;
  }

  public long fileBytes() {
    return file.size();
  }

  public long bytesWritten() {
    return writer.bytesWritten();
  }

  /** Throws if a write has failed or damage was found. */
  public void checkWritable() {
    file.checkWritable();
  }

  public boolean hasFailed() {
    return file.hasFailed();
  }

  /** Ends all writing, so that the last checkpoint stays as it is. Needs no lock. */
  public void fail(Throwable cause) {
    file.fail(
        cause instanceof StorageException known
            ? known
            : new StorageException(
                "A change to %s failed: %s. Restart to reopen its last checkpoint."
                    .formatted(file.name(), cause),
                cause));
  }

  /** Whether the checkpoint on disk holds everything that the store was ever given. */
  public boolean isClosedCleanly() {
    return file.header().closedCleanly();
  }

  /** Durable on return. */
  public void setClosedCleanly(boolean closedCleanly) {
    file.setClosedCleanly(closedCleanly);
  }

  public Commit lastCommit() {
    return checkpointer.latest();
  }

  /** A new pin on the pages of the last commit. */
  public Pin pinLastCommit() {
    return pager.pins().duplicate(checkpointer.latestPin());
  }

  /** Keeps the live pages, as those of the commit. */
  public void commit(Commit commit) {
    pager.assertLocked();
    checkpointer.commit(commit);
  }

  public boolean needsCheckpoint() {
    return checkpointer.isBehind();
  }

  /**
   * Makes the last commit durable. One thread at a time, which holds the lock once; it is let go
   * while the disk works.
   *
   * @param trees gives the commit's trees, and is called without the lock
   */
  public void checkpoint(Supplier<Roots> trees, boolean closingCleanly) {
    long startNanos = System.nanoTime();
    checkpointer.checkpoint(trees, closingCleanly);
    checkpointNanos += System.nanoTime() - startNanos;
    checkpoints++;
    lock.runWithout(writer::trimFile);
  }

  /** How many were written since the store was opened. */
  public long checkpoints() {
    return checkpoints;
  }

  public long checkpointNanos() {
    return checkpointNanos;
  }

  /** The commit that is on disk. */
  public Commit durableCommit() {
    return checkpointer.durable().commit();
  }

  /** This reads the file. */
  public Roots durableRoots() {
    return checkpointer.durable().roots();
  }

  /** This reads nothing. */
  public Root.Totals durableTotals() {
    return checkpointer.durable().totals();
  }

  /** The space that their pages take. This reads the file. */
  public long durablePageBytes() {
    return checkpointer.durable().pageSpace().usedBytes();
  }

  public int formatVersion() {
    return file.header().version();
  }

  /** The bytes that the live trees, the checkpoint and open snapshots occupy between them. */
  public long occupiedBytes() {
    return Header.RESERVED_BYTES + writer.usedBytes();
  }

  /**
   * Verifies that the space in use is exactly that of the live pages, of those kept for snapshots
   * and of the checkpoint's records, and that none of them overlap. No checkpoint may be under way.
   *
   * @param livePages hands over the pages one by one, since a list of them may not fit the heap
   */
  public void checkSpace(Consumer<Consumer<Page>> livePages) {
    SpaceMap expected = new SpaceMap();
    Consumer<Extent> claim = extent -> require(expected.claim(extent), "two pages overlap");
    // A dirty page may be evicted, and so get its room, later in the walk.
    List<Page> dirty = new ArrayList<>();
    livePages.accept(
        page -> {
          if (page.isDirty()) {
            dirty.add(page);
          } else {
            claim.accept(page.storedExtent());
          }
        });
    dirty.stream().filter(page -> !page.isDirty()).map(Page::storedExtent).forEach(claim);
    pager.pins().forEachRetiredExtent(claim);
    checkpointer.durable().records().forEach(claim);
    require(writer.usesExactly(expected), "the space map disagrees with the tree");
  }

  /** Ends every snapshot and gives back the memory and the file. Writes nothing. */
  public void close() throws IOException {
    try (Closeable unused = file) {
      readers.closeAll();
      pager.leaveBudget();
      writer.close();
    }
  }
}
