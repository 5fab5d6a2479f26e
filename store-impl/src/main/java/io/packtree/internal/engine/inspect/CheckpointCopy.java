package io.packtree.internal.engine.inspect;

import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.Header;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.file.StoreFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.LongConsumer;

/**
 * A new data file with one checkpoint of a store that may be running. Pages keep their addresses,
 * so no pointer changes, and a page of a newer checkpoint can only overwrite one that it has freed.
 */
public final class CheckpointCopy implements Closeable {
  private final Path directory;
  private final Disk.File file;
  private long bytesCopied;

  /** The directory exists, and has no data file. */
  public CheckpointCopy(Path directory) throws IOException {
    this.directory = directory;
    this.file = new LocalDisk(directory).open(StoreFile.NAME);
  }

  /**
   * Returns the header that was copied.
   *
   * @param progress is told the bytes so far, which count pages that were copied in vain
   */
  public Header fillFrom(ReadOnlyDisk source, LongConsumer progress) throws IOException {
    try (ReadOnlyDatabase database = ReadOnlyDatabase.open(source)) {
      requireRoom(database.fileBytes());
    }
    CheckpointWalk.Result copied =
        new CheckpointWalk(
                source,
                leaf -> true,
                (extent, bytes) -> {
                  write(extent, bytes);
                  progress.accept(bytesCopied);
                })
            .finish();
    change(() -> file.truncate(Math.max(file.size(), copied.fileBytes())));
    setHeader(copied.header());
    return copied.header();
  }

  /** The disk may be the application's own, which would stop if it filled up. */
  private void requireRoom(long bytes) throws IOException {
    FileStore volume = Files.getFileStore(directory);
    long free = volume.getUsableSpace();
    // Some network file systems report no size at all.
    if (volume.getTotalSpace() > 0 && free < bytes) {
      throw new StorageException(
          "The copy needs %d bytes, and %s has %d free. Choose another disk."
              .formatted(bytes, directory, free));
    }
  }

  private void write(Extent extent, byte[] bytes) {
    change(() -> file.write(extent.address(), bytes, extent.length()));
    bytesCopied += extent.length();
  }

  public void setHeader(Header header) {
    change(() -> file.write(0, header.encode(), Header.BYTES));
    change(() -> file.write(Header.SLOT_BYTES, header.encode(), Header.BYTES));
  }

  public void sync() {
    change(file::sync);
  }

  private interface Change {
    void apply() throws IOException;
  }

  private void change(Change change) {
    try {
      change.apply();
    } catch (IOException e) {
      throw new StorageException(
          "Cannot write the copy in %s: %s. Free that disk, or choose another."
              .formatted(directory, e),
          e);
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
