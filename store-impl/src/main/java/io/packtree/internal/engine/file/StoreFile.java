package io.packtree.internal.engine.file;

import io.packtree.internal.engine.bytes.MalformedException;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The data file: verified reads, and a header that changes atomically. The first failed write or
 * sync, like the first sign of damage, ends all writing: after a failed sync the kernel may have
 * dropped the data, so a retry that succeeds proves nothing.
 */
public final class StoreFile implements Closeable {
  public static final String NAME = "data.packtree";

  /** An empty file that carries news of damage to the next open. */
  static final String DAMAGE_MARK = "damaged";

  /** Spare bytes after a record that was read, so that parsers may load whole words at its end. */
  public static final int PADDING = 32;

  private static final int READ_AHEAD_BYTES = 64 << 10;
  private static final ThreadLocal<byte[]> BUFFERS =
      ThreadLocal.withInitial(() -> new byte[READ_AHEAD_BYTES + PADDING]);

  private final Disk disk;
  private final Disk.File file;
  private final HeaderCopies headers;
  private final WriteQueue queue;
  private final Object headerLock = new Object();
  private volatile Header header = Header.OF_NEW_FILE;
  private volatile long size;
  private volatile @Nullable StorageException failure;
  private volatile boolean aWriteHasFailed;

  /** Parses bytes that have {@link #PADDING} after their length. */
  public interface Parser<T> {
    T parse(byte[] bytes, int length);
  }

  private StoreFile(Disk disk, Disk.File file, WriteQueue.Budget budget) {
    this.disk = disk;
    this.file = file;
    this.headers = new HeaderCopies(file, disk.describe(NAME));
    this.queue = new WriteQueue(this::write, disk.background(), budget);
  }

  public static StoreFile open(Disk disk, WriteQueue.Budget budget) throws IOException {
    if (disk.exists(DAMAGE_MARK)) {
      throw new DamagedFileException(disk.describe(NAME), "an earlier read found bad bytes");
    }
    if (!disk.exists(NAME)) {
      disk.replace(NAME, HeaderCopies.ofNewFile());
    }
    StoreFile opened = new StoreFile(disk, disk.open(NAME), budget);
    try {
      opened.size = opened.file.size();
      opened.header = opened.headers.recover();
      if (opened.header.manifest() == null) {
        // Not only after creating it: its creator may have been killed before it got here.
        disk.syncNames();
      }
      return opened;
    } catch (IOException | RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  /**
   * Removes a store that is not open, for a caller that holds the directory's lock. The mark goes
   * last: a crash in between must not leave the damaged file looking sound.
   */
  public static void delete(Disk disk) throws IOException {
    disk.delete(NAME);
    disk.syncNames();
    disk.delete(DAMAGE_MARK);
    disk.syncNames();
  }

  /** Like {@link #delete}, but keeps the file under another name, which it returns. */
  public static String setAside(Disk disk) throws IOException {
    int number = 1;
    while (disk.exists(NAME + ".old" + number)) {
      number++;
    }
    if (disk.exists(NAME)) {
      disk.rename(NAME, NAME + ".old" + number);
    }
    delete(disk);
    return disk.describe(NAME + ".old" + number);
  }

  public String name() {
    return disk.describe(NAME);
  }

  public Header header() {
    return header;
  }

  public long size() {
    return size;
  }

  /**
   * Reads, verifies and parses an extent.
   *
   * @throws MalformedException which the caller passes to {@link #damaged} if the extent was live
   */
  public <T> T read(Extent extent, Parser<T> parser) {
    return read(extent, null, parser);
  }

  /** The same without a new array: the bytes are valid until this thread's next read. */
  public <T> T readIntoScratch(Extent extent, Parser<T> parser) {
    byte[] buffer = extent.length() <= READ_AHEAD_BYTES ? BUFFERS.get() : null;
    return read(extent, buffer, parser);
  }

  private <T> T read(Extent extent, byte @Nullable [] buffer, Parser<T> parser) {
    try {
      MalformedException.require(
          extent.address() >= 0
              && extent.length() >= 0
              && extent.length() <= size - extent.address(),
          "a pointer leads past its end");
      byte[] bytes = buffer != null ? buffer : new byte[extent.length() + PADDING];
      if (!queue.read(extent, bytes)) {
        file.read(extent.address(), bytes, extent.length());
      }
      return verifyAndParse(extent, bytes, parser);
    } catch (MalformedException e) {
      throw new BadExtentException(e.getMessage() + " (at byte " + extent.address() + ")", extent);
    } catch (EOFException e) {
      throw new BadExtentException("it ends before byte " + extent.end(), extent);
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  private StorageException unreadable(IOException cause) {
    return new StorageException(
        "Cannot read " + name() + ": " + cause + ". Check the disk.", cause);
  }

  /**
   * Reads, in one call, as many of the first extents as lie side by side. It stops short of any
   * damage, which {@link #read} will then report, so the result may be empty.
   */
  public <T> List<T> readAhead(List<Extent> extents, Parser<T> parser) {
    long start = extents.get(0).address();
    long end = start;
    int count = 0;
    for (Extent next : extents) {
      boolean adjoins = count == 0 || next.adjoins(extents.get(count - 1));
      long span = Math.max(end, next.end()) - Math.min(start, next.address());
      if (!adjoins || span > READ_AHEAD_BYTES || queue.contains(next)) {
        break;
      }
      start = Math.min(start, next.address());
      end = start + span;
      count++;
    }
    List<T> parsed = new ArrayList<>(count);
    try {
      if (count > 1) {
        byte[] all = BUFFERS.get();
        file.read(start, all, (int) (end - start));
        for (Extent extent : extents.subList(0, count)) {
          int at = (int) (extent.address() - start);
          byte[] bytes = Arrays.copyOfRange(all, at, at + extent.length() + PADDING);
          parsed.add(verifyAndParse(extent, bytes, parser));
        }
      }
    } catch (EOFException | MalformedException leftForRead) {
      // The scan may end before it gets there.
    } catch (IOException e) {
      throw unreadable(e);
    }
    return parsed;
  }

  private static <T> T verifyAndParse(Extent extent, byte[] bytes, Parser<T> parser) {
    MalformedException.require(
        Extent.checksum(bytes, extent.length()) == extent.checksum(), "a checksum is wrong");
    return parser.parse(bytes, extent.length());
  }

  /** Stops all writing and marks the file for the next open. Returns the exception to throw. */
  public DamagedFileException damaged(MalformedException finding) {
    DamagedFileException damage =
        new DamagedFileException(
            name(),
            String.valueOf(finding.getMessage()),
            finding instanceof BadExtentException bad ? bad.extent : null);
    // After a failed write, bad bytes say nothing about the last checkpoint.
    if (!aWriteHasFailed && !(failure instanceof DamagedFileException)) {
      failure = damage;
      try {
        disk.open(DAMAGE_MARK).close();
        disk.syncNames();
      } catch (IOException e) {
        damage.addSuppressed(e);
      }
    }
    return damage;
  }

  /** Takes over the bytes. One thread at a time may call this or {@link #truncate}. */
  public void enqueue(Extent extent, byte[] bytes) {
    checkWritable();
    queue.add(extent, bytes);
    size = Math.max(size, extent.end());
  }

  public void drainSoon() {
    queue.drainSoon();
  }

  /** Returns when all that was queued is in the file, though not yet durable. Needs no lock. */
  public void drain() {
    queue.drain();
  }

  private void write(long address, byte[] bytes, int length) {
    change(() -> file.write(address, bytes, length));
  }

  public void truncate(long newSize) {
    drain();
    change(() -> file.truncate(newSize));
    size = newSize;
  }

  /** Makes everything written so far durable, and then the header that points to it. */
  public void publish(Extent manifest, boolean closingCleanly) {
    drain();
    synchronized (headerLock) {
      writeHeader(header.next(closingCleanly || header.closedCleanly(), manifest));
    }
  }

  public void setClosedCleanly(boolean closedCleanly) {
    synchronized (headerLock) {
      if (header.closedCleanly() != closedCleanly) {
        writeHeader(header.marked(closedCleanly));
      }
    }
  }

  private void writeHeader(Header next) {
    change(() -> headers.write(next));
    header = next;
  }

  public boolean hasFailed() {
    return failure != null;
  }

  public void checkWritable() {
    StorageException cause = failure;
    if (cause != null) {
      throw new StorageException("The store takes no more writes. " + cause.getMessage(), cause);
    }
  }

  public void fail(StorageException cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  private interface Change {
    void apply() throws IOException;
  }

  private void change(Change change) {
    checkWritable();
    try {
      change.apply();
    } catch (IOException e) {
      StorageException failed =
          new StorageException(
              "Cannot write %s: %s. Its last checkpoint is whole: free or repair the disk, then restart."
                  .formatted(name(), e),
              e);
      aWriteHasFailed = true;
      fail(failed);
      throw failed;
    }
  }

  @Override
  public void close() throws IOException {
    queue.discard();
    file.close();
  }
}
