package io.packtree.internal.checkpoint;

import io.packtree.internal.cache.MemoryBudget;
import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.PageContent;
import io.packtree.internal.cache.PageWriter;
import io.packtree.internal.cache.Pager;
import io.packtree.internal.cache.StoreLock;
import io.packtree.internal.file.DamagedFileException;
import io.packtree.internal.file.Disk;
import io.packtree.internal.file.Extent;
import io.packtree.internal.file.FreeSpace;
import io.packtree.internal.file.Header;
import io.packtree.internal.file.MalformedException;
import io.packtree.internal.file.StorageException;
import io.packtree.internal.file.StoreFile;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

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
      StoreFile file,
      @Nullable Manifest manifest,
      PageContent.Decoder decoder,
      MemoryBudget budget,
      LongSupplier clockMs) {
    this.file = file;
    writer = new PageWriter(file, manifest == null ? null : manifest.spaceMap());
    pager = new Pager(lock, file, writer, decoder, budget, manifest == null ? 0 : manifest.epoch());
    checkpointer = new Checkpointer(lock, file, writer, pager, manifest);
    readers = new Readers(pager.pins(), checkpointer, clockMs);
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
      Storage storage = new Storage(file, readManifest(file), decoder, budget, clockMs);
      storage.pager.joinBudget(requestedLimit);
      return storage;
    } catch (RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private static @Nullable Manifest readManifest(StoreFile file) {
    Extent extent = file.header().manifest();
    if (extent == null) {
      return null;
    }
    try {
      Manifest manifest = file.read(extent, Manifest::decode);
      MalformedException.require(manifest.minimumFileSize() <= file.size(), "it was cut short");
      return manifest;
    } catch (MalformedException e) {
      throw new DamagedFileException(file.name(), String.valueOf(e.getMessage()));
    }
  }

  /** Removes a store that is not open. The caller holds the directory's lock. */
  public static void delete(Disk disk) throws IOException {
    StoreFile.delete(disk);
  }

  /** Like {@link #delete}, but keeps the file under another name, which it returns. */
  public static String setAside(Disk disk) throws IOException {
    return StoreFile.setAside(disk);
  }

  public StoreLock lock() {
    return lock;
  }

  public Pager pager() {
    return pager;
  }

  public Readers readers() {
    return readers;
  }

  public String fileName() {
    return file.name();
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
                    .formatted(fileName(), cause),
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

  public void commit(Commit commit) {
    checkpointer.commit(commit);
    readers.committed();
  }

  public boolean needsCheckpoint() {
    return checkpointer.isBehind();
  }

  public boolean needsEarlyCheckpoint() {
    return checkpointer.isUrgent();
  }

  /** Makes the last commit durable. One thread at a time; it lets go of the lock meanwhile. */
  public void checkpoint(boolean closingCleanly) {
    long startNanos = System.nanoTime();
    checkpointer.checkpoint(closingCleanly);
    checkpointNanos += System.nanoTime() - startNanos;
    checkpoints++;
    trimFile();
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
    return checkpointer.durable();
  }

  /** Cuts off a free tail, unless it is so short that the file would soon grow back. */
  public void trimFile() {
    if (writer.hasReadSpace() && writer.space().endAddress() < file.size() - file.size() / 16) {
      file.truncate(writer.space().endAddress());
    }
  }

  /** The bytes that the live tree, the checkpoint and open snapshots occupy between them. */
  public long occupiedBytes() {
    return Header.RESERVED_BYTES + writer.space().usedBytes();
  }

  /** Sends the next pages written to the lowest holes. */
  public void fillFromTheFront() {
    writer.space().rewind();
  }

  /**
   * Verifies that the space in use is exactly that of the live pages, of those kept for snapshots
   * and of the checkpoint's records, and that none of them overlap.
   *
   * @param livePages hands over the pages one by one, since a list of them may not fit the heap
   */
  public void checkSpace(Consumer<Consumer<Page>> livePages) {
    FreeSpace expected = new FreeSpace();
    Consumer<Extent> claim =
        extent -> MalformedException.require(expected.claim(extent), "two pages overlap");
    // A dirty page may be evicted, and so get its room, later in the walk.
    List<Page> dirty = new ArrayList<>();
    livePages.accept(
        page -> Optional.ofNullable(page.extent).ifPresentOrElse(claim, () -> dirty.add(page)));
    dirty.forEach(page -> Optional.ofNullable(page.extent).ifPresent(claim));
    pager.pins().forEachExtentRetiredBefore(Long.MAX_VALUE, claim);
    checkpointer.durableRecords().forEach(claim);
    MalformedException.require(
        expected.usesTheSameAs(writer.space()), "the space map disagrees with the tree");
  }

  /** Ends every snapshot and gives back the memory and the file. Writes nothing. */
  public void close() throws IOException {
    try (Closeable unused = file) {
      pager.pins().all().forEach(pin -> pin.endReason = "The store is closed");
      pager.leaveBudget();
    }
  }
}
