package io.packtree.internal.cache;

import io.packtree.internal.file.ByteReader;
import io.packtree.internal.file.Extent;
import io.packtree.internal.file.FreeSpace;
import io.packtree.internal.file.MalformedException;
import io.packtree.internal.file.StorageException;
import io.packtree.internal.file.StoreFile;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Finds room for dirty pages, and queues them for writing. Needs the store's lock. */
public final class PageWriter {
  private static final int SMALL_SPILL_BYTES = 256 << 10;

  private final StoreFile file;
  private final @Nullable Extent storedMap;

  /** Read on first use: it grows with the file, and opening must not. */
  private @Nullable FreeSpace space;

  /** Room taken by pages newer than the last commit, which its checkpoint records as free. */
  private final BitSet uncommitted = new BitSet();

  private long committedEpoch;
  private long bytesWritten;

  public PageWriter(StoreFile file, @Nullable Extent storedMap) {
    this.file = file;
    this.storedMap = storedMap;
  }

  public FreeSpace space() {
    if (space == null) {
      space = readSpace();
    }
    return space;
  }

  private FreeSpace readSpace() {
    Extent manifest = file.header().manifest();
    if (storedMap == null || manifest == null) {
      return new FreeSpace();
    }
    try {
      FreeSpace stored =
          file.read(
              storedMap,
              (bytes, length) -> FreeSpace.decode(new ByteReader(bytes, length), file.size()));
      MalformedException.require(
          stored.claim(storedMap) && stored.claim(manifest), "its space map overlaps itself");
      return stored;
    } catch (MalformedException e) {
      throw file.damaged(e);
    }
  }

  public boolean hasReadSpace() {
    return space != null;
  }

  public long bytesWritten() {
    return bytesWritten;
  }

  /** Whether a sizeable part of the file was written for the commit that is about to be made. */
  public boolean hasSpilledMuch() {
    long spilledBytes = (long) uncommitted.cardinality() * FreeSpace.UNIT_BYTES;
    return spilledBytes > SMALL_SPILL_BYTES && spilledBytes > space().usedBytes() / 8;
  }

  public void committed(long epoch) {
    committedEpoch = epoch;
    uncommitted.clear();
  }

  /** The room in use, less what was taken for pages newer than the last commit. */
  public FreeSpace committedSpace() {
    return space().without(uncommitted);
  }

  public void free(Extent extent) {
    space().free(extent);
    uncommitted.clear(FreeSpace.unitsFor(extent.address()), FreeSpace.unitsFor(extent.end()));
  }

  /** Makes the page and all below it clean. */
  public void write(Page page) {
    write(page, true);
  }

  /** The same without a copy, for a page whose content the caller drops at once. */
  void writeAndTakeOver(Page page) {
    write(page, false);
  }

  private void write(Page page, boolean copy) {
    if (page.extent != null) {
      return;
    }
    PageContent content = page.cachedContent();
    for (Page child : content.children()) {
      if (child.extent == null) {
        // A whole dirty subtree may go with an evicted branch, and must not pile up in the queue.
        write(child);
        file.drainSoon();
      }
    }
    ByteBuffer encoded = content.encode();
    @SuppressWarnings("ByteBufferBackingArray") // The contract of encode.
    byte[] bytes = encoded.array();
    Extent extent = write(copy ? Arrays.copyOf(bytes, encoded.limit()) : bytes, encoded.limit());
    page.extent = extent;
    if (page.epoch > committedEpoch) {
      uncommitted.set(FreeSpace.unitsFor(extent.address()), FreeSpace.unitsFor(extent.end()));
    }
  }

  /** Writes a record that is not a page. */
  public Extent write(byte[] record) {
    return write(record, record.length);
  }

  private Extent write(byte[] bytes, int length) {
    long address = space().allocate(length);
    if (address < 0) {
      StorageException full =
          new StorageException(
              file.name() + " has reached 254 GiB, the limit of a file. Use more partitions.");
      file.fail(full);
      throw full;
    }
    bytesWritten += length;
    Extent extent = new Extent(address, length, Extent.checksum(bytes, length));
    file.enqueue(extent, bytes);
    return extent;
  }
}
