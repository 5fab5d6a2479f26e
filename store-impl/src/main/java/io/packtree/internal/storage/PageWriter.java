package io.packtree.internal.storage;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds room for dirty pages and writes them, neighbours in one call. Needs the store's lock. */
final class PageWriter {
  static final int BATCH_BYTES = 128 << 10;

  private static final ThreadLocal<byte[]> BUFFERS =
      ThreadLocal.withInitial(() -> new byte[BATCH_BYTES]);

  private final StoreFile file;
  private final @Nullable Manifest opened;

  /** Read on first use: it grows with the file, and opening must not. */
  private @Nullable FreeSpace space;

  /** Room taken by pages newer than the last commit, which its checkpoint records as free. */
  private final BitSet uncommitted = new BitSet();

  private long committedEpoch;
  private long bytesWritten;

  /** Pages that have an extent, but whose bytes may still be in the buffer. */
  private final List<Page> unfinished = new ArrayList<>();

  private long bufferAddress;
  private int bufferLength;

  PageWriter(StoreFile file, @Nullable Manifest opened) {
    this.file = file;
    this.opened = opened;
  }

  FreeSpace space() {
    if (space == null) {
      space = readSpace();
    }
    return space;
  }

  private FreeSpace readSpace() {
    Extent manifest = file.header().manifest();
    if (opened == null || manifest == null) {
      return new FreeSpace();
    }
    try {
      FreeSpace stored =
          file.read(
              opened.spaceMap(),
              (bytes, length) -> FreeSpace.decode(new ByteReader(bytes, length), file.size()));
      MalformedException.require(
          stored.claim(opened.spaceMap()) && stored.claim(manifest),
          "its space map overlaps itself");
      return stored;
    } catch (MalformedException e) {
      throw file.damaged(e);
    }
  }

  boolean hasReadSpace() {
    return space != null;
  }

  long bytesWritten() {
    return bytesWritten;
  }

  /** Whether a sizeable part of the file was written for the commit that is about to be made. */
  boolean hasSpilledMuch() {
    long spilledBytes = (long) uncommitted.cardinality() * FreeSpace.UNIT_BYTES;
    return spilledBytes > 2 * BATCH_BYTES && spilledBytes > space().usedBytes() / 8;
  }

  void committed(long epoch) {
    committedEpoch = epoch;
    uncommitted.clear();
  }

  /** The room in use, less what was taken for pages newer than the last commit. */
  FreeSpace committedSpace() {
    return space().without(uncommitted);
  }

  void free(Extent extent) {
    space().free(extent);
    uncommitted.clear(FreeSpace.unitsFor(extent.address()), FreeSpace.unitsFor(extent.end()));
  }

  /** Makes the pages and all below them clean. If that fails, they stay dirty. */
  void write(List<Page> pages) {
    byte[] buffer = BUFFERS.get();
    try {
      for (Page page : pages) {
        write(page, buffer);
      }
      flush(buffer);
      unfinished.clear();
    } finally {
      unfinished.forEach(page -> page.extent = null);
      unfinished.clear();
      bufferLength = 0;
    }
  }

  private void write(Page page, byte[] buffer) {
    if (page.extent != null) {
      return;
    }
    PageContent content = page.cachedContent();
    for (Page child : content.children()) {
      write(child, buffer);
    }
    ByteBuffer encoded = content.encode();
    @SuppressWarnings("ByteBufferBackingArray") // The contract of encode.
    byte[] bytes = encoded.array();
    Extent extent = allocate(bytes, encoded.limit());
    page.extent = extent;
    unfinished.add(page);
    if (page.epoch > committedEpoch) {
      uncommitted.set(FreeSpace.unitsFor(extent.address()), FreeSpace.unitsFor(extent.end()));
    }
    append(extent, bytes, buffer);
  }

  private void append(Extent extent, byte[] bytes, byte[] buffer) {
    int padded = FreeSpace.unitsFor(extent.length()) * FreeSpace.UNIT_BYTES;
    if (extent.address() != bufferAddress + bufferLength || padded > BATCH_BYTES - bufferLength) {
      flush(buffer);
      bufferAddress = extent.address();
    }
    if (padded > BATCH_BYTES) {
      file.write(extent.address(), bytes, extent.length());
      return;
    }
    System.arraycopy(bytes, 0, buffer, bufferLength, extent.length());
    Arrays.fill(buffer, bufferLength + extent.length(), bufferLength + padded, (byte) 0);
    bufferLength += padded;
  }

  private void flush(byte[] buffer) {
    if (bufferLength > 0) {
      file.write(bufferAddress, buffer, bufferLength);
      bufferLength = 0;
    }
  }

  /** Writes a record that is not a page. */
  Extent write(byte[] record) {
    Extent extent = allocate(record, record.length);
    file.write(extent.address(), record, record.length);
    return extent;
  }

  private Extent allocate(byte[] bytes, int length) {
    long address = space().allocate(length);
    if (address < 0) {
      StorageException full =
          new StorageException(
              file.name() + " has reached 254 GiB, the limit of a file. Use more partitions.");
      file.fail(full);
      throw full;
    }
    bytesWritten += length;
    return new Extent(address, length, Extent.checksum(bytes, length));
  }
}
