package io.packtree.internal.engine.cache;

import io.packtree.internal.engine.file.Allocator;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.SpaceMap;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.file.StoreFile;
import io.packtree.internal.engine.file.WriteQueue;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds room for pages and records, and queues them for writing. It has a lock of its own, so that
 * a merge can write without the store's.
 */
public final class PageWriter {
  /** The file system takes a while to drop this much, and all writing waits meanwhile. */
  private static final long MOST_BYTES_A_TRIM = 8 << 20;

  private final StoreFile file;
  private final MemoryBudget budget;
  private final Supplier<SpaceMap> storedMap;

  /** Made on first use: the map grows with the file, and opening must not. */
  private @Nullable Allocator allocator;

  private long chargedBytes;
  private boolean isClosed;
  private volatile long usedBytes;
  private volatile long bytesWritten;

  public PageWriter(StoreFile file, MemoryBudget budget, Supplier<SpaceMap> storedMap) {
    this.file = file;
    this.budget = budget;
    this.storedMap = storedMap;
  }

  private Allocator allocator() {
    if (allocator == null) {
      allocator = new Allocator(storedMap.get());
      account(allocator.map());
    }
    return allocator;
  }

  private void account(SpaceMap map) {
    usedBytes = map.usedBytes();
    if (map.heapBytes() != chargedBytes) {
      budget.charge(map.heapBytes() - chargedBytes);
      chargedBytes = map.heapBytes();
    }
  }

  /** Reads the map of free space now, so that no write has to. */
  public synchronized void prepare() {
    if (!isClosed) {
      allocator();
    }
  }

  /** Zero until the map has been read. */
  public long usedBytes() {
    return usedBytes;
  }

  public long bytesWritten() {
    return bytesWritten;
  }

  public synchronized boolean usesExactly(SpaceMap expected) {
    return Arrays.equals(allocator().map().encode(), expected.encode());
  }

  public synchronized void fillFromTheFront() {
    allocator().rewind();
  }

  public synchronized void free(Extent extent) {
    SpaceMap map = allocator().map();
    map.free(extent);
    account(map);
  }

  /** Makes clean a page that has no dirty child, and stays cached. Needs the store's lock. */
  public void write(Page page) {
    ByteBuffer encoded = page.cachedContent().encode();
    page.extent = write(Arrays.copyOf(bytesOf(encoded), encoded.limit()));
  }

  /** Writes a record that is not a page. */
  public Extent write(byte[] record) {
    return enqueue(record, record.length, Extent.checksum(record, record.length));
  }

  /** Writes content that nobody will change. */
  Extent write(PageContent content) {
    ByteBuffer encoded = content.encode();
    byte[] bytes = bytesOf(encoded);
    return enqueue(bytes, encoded.limit(), Extent.checksum(bytes, encoded.limit()));
  }

  /** Writes pages that are in no tree yet, past the cache and on the caller's thread. */
  public List<Extent> writeAll(List<? extends PageContent> contents) {
    List<Extent> extents = new ArrayList<>(contents.size());
    long queuedBytes = 0;
    for (PageContent content : contents) {
      Extent extent = write(content);
      extents.add(extent);
      queuedBytes += extent.length();
      if (queuedBytes >= WriteQueue.BATCH_BYTES - 2L * extent.length()) {
        file.drain();
        queuedBytes = 0;
      }
    }
    file.drain();
    return extents;
  }

  @SuppressWarnings("ByteBufferBackingArray") // The contract of encode.
  private static byte[] bytesOf(ByteBuffer encoded) {
    return encoded.array();
  }

  private synchronized Extent enqueue(byte[] bytes, int length, int checksum) {
    long address = allocator().allocate(length);
    if (address < 0) {
      StorageException full =
          new StorageException(
              file.name() + " has reached 254 GiB, the limit of a file. Use more partitions.");
      file.fail(full);
      throw full;
    }
    account(allocator().map());
    bytesWritten += length;
    Extent extent = new Extent(address, length, checksum);
    file.enqueue(extent, bytes);
    return extent;
  }

  /** Cuts off a free tail, unless it is so short that the file would soon grow back. */
  public void trimFile() {
    long worthwhile = file.size() / 16;
    for (boolean more = trimSome(worthwhile); more; ) {
      more = trimSome(0);
    }
  }

  private synchronized boolean trimSome(long worthwhileBytes) {
    if (isClosed) {
      return false;
    }
    long needed = allocator == null ? file.size() : allocator.map().endAddress();
    if (file.size() - needed <= worthwhileBytes || file.hasFailed()) {
      return false;
    }
    file.truncate(Math.max(needed, file.size() - MOST_BYTES_A_TRIM));
    return true;
  }

  /** Gives back the memory of the map. Background work that comes too late then does nothing. */
  public synchronized void close() {
    isClosed = true;
    budget.charge(-chargedBytes);
    chargedBytes = 0;
  }
}
