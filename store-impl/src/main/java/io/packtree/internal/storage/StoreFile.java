package io.packtree.internal.storage;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The data file: verified reads, and a header that changes atomically. The first failed write or
 * sync, like the first sign of damage, ends all writing: after a failed sync the kernel may have
 * dropped the data, so a retry that succeeds proves nothing.
 */
final class StoreFile implements Closeable {
  static final String NAME = "data.packtree";

  /** An empty file that carries news of damage to the next open. */
  static final String DAMAGE_MARK = "damaged";

  private static final int READ_AHEAD_BYTES = 64 << 10;
  private static final ThreadLocal<byte[]> READ_AHEAD_BUFFERS =
      ThreadLocal.withInitial(() -> new byte[READ_AHEAD_BYTES + PageContent.PADDING]);

  private final Disk disk;
  private final Disk.File file;
  private final WriteQueue queue;
  private final Object headerLock = new Object();
  private volatile Header header = Header.OF_NEW_FILE;
  private volatile long size;
  private volatile @Nullable StorageException failure;
  private volatile boolean aWriteHasFailed;

  /** Parses bytes that have {@link PageContent#PADDING} after their length. */
  interface Parser<T> {
    T parse(byte[] bytes, int length);
  }

  private StoreFile(Disk disk, Disk.File file, MemoryBudget budget) {
    this.disk = disk;
    this.file = file;
    this.queue = new WriteQueue(this::write, disk.background(), budget);
  }

  static StoreFile open(Disk disk, MemoryBudget budget) throws IOException {
    if (disk.exists(DAMAGE_MARK)) {
      throw new DamagedFileException(disk.describe(NAME), "an earlier read found bad bytes");
    }
    if (!disk.exists(NAME)) {
      create(disk);
    }
    StoreFile opened = new StoreFile(disk, disk.open(NAME), budget);
    try {
      opened.recoverHeader();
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

  private static void create(Disk disk) throws IOException {
    byte[] slots = new byte[Header.RESERVED_BYTES];
    byte[] header = Header.OF_NEW_FILE.encode();
    System.arraycopy(header, 0, slots, 0, Header.BYTES);
    System.arraycopy(header, 0, slots, Header.SLOT_BYTES, Header.BYTES);
    disk.replace(NAME, slots);
  }

  /** The mark goes last: a crash in between must not leave the damaged file looking sound. */
  static void delete(Disk disk) throws IOException {
    disk.delete(NAME);
    disk.syncNames();
    disk.delete(DAMAGE_MARK);
    disk.syncNames();
  }

  static String setAside(Disk disk) throws IOException {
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

  private void recoverHeader() throws IOException {
    size = file.size();
    Header first = readHeader(0);
    Header second = readHeader(Header.SLOT_BYTES);
    boolean firstCounts =
        second == null || (first != null && first.sequence() >= second.sequence());
    Header newest = firstCounts ? first : second;
    if (newest == null) {
      throw new DamagedFileException(name(), "neither copy of its header is valid");
    }
    header = newest;
    if (!Objects.equals(first, second)) {
      // A killed process may have left the newer copy in the kernel's cache only. It must be on
      // disk before we reuse space that the older copy still points to.
      file.sync();
      file.write(firstCounts ? Header.SLOT_BYTES : 0, newest.encode(), Header.BYTES);
      // After a failed sync the kernel may regard the newer copy as written when it is not.
      file.sync();
    }
  }

  private @Nullable Header readHeader(long position) throws IOException {
    if (position + Header.BYTES > size) {
      return null;
    }
    byte[] bytes = new byte[Header.BYTES];
    file.read(position, bytes, bytes.length);
    Header copy = Header.decode(bytes);
    if (copy != null && copy.version() > Header.VERSION) {
      throw new StorageException(
          ("%s has format version %d, and this PackTree reads up to version %d. Upgrade PackTree,"
                  + " or delete the store's directory to rebuild it from its changelog.")
              .formatted(name(), copy.version(), Header.VERSION));
    }
    return copy;
  }

  String name() {
    return disk.describe(NAME);
  }

  Header header() {
    return header;
  }

  long size() {
    return size;
  }

  /**
   * Reads, verifies and parses an extent.
   *
   * @throws MalformedException which the caller passes to {@link #damaged} if the extent was live
   */
  <T> T read(Extent extent, Parser<T> parser) {
    try {
      MalformedException.require(
          extent.address() >= 0
              && extent.length() >= 0
              && extent.length() <= size - extent.address(),
          "a pointer leads past its end");
      byte[] bytes = new byte[extent.length() + PageContent.PADDING];
      if (!queue.read(extent, bytes)) {
        file.read(extent.address(), bytes, extent.length());
      }
      return verifyAndParse(extent, bytes, parser);
    } catch (MalformedException e) {
      throw new MalformedException(e.getMessage() + " (at byte " + extent.address() + ")");
    } catch (EOFException e) {
      throw new MalformedException("it ends before byte " + extent.end());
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
  <T> List<T> readAhead(List<Extent> extents, Parser<T> parser) {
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
        byte[] all = READ_AHEAD_BUFFERS.get();
        file.read(start, all, (int) (end - start));
        for (Extent extent : extents.subList(0, count)) {
          int at = (int) (extent.address() - start);
          byte[] bytes = Arrays.copyOfRange(all, at, at + extent.length() + PageContent.PADDING);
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
  DamagedFileException damaged(MalformedException finding) {
    DamagedFileException damage =
        new DamagedFileException(name(), String.valueOf(finding.getMessage()));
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

  /**
   * Takes over the bytes. Callers hold the store's lock, which also guards {@link #size} against
   * lost updates.
   */
  void enqueue(Extent extent, byte[] bytes) {
    checkWritable();
    queue.add(extent, bytes);
    size = Math.max(size, extent.end());
  }

  void drainSoon() {
    queue.drainSoon();
  }

  /** Returns when all that was queued is in the file, though not yet durable. Needs no lock. */
  void drain() {
    queue.drain();
  }

  private void write(long address, byte[] bytes, int length) {
    change(() -> file.write(address, bytes, length));
  }

  void truncate(long newSize) {
    drain();
    change(() -> file.truncate(newSize));
    size = newSize;
  }

  /** Makes everything written so far durable, and then the header that points to it. */
  void publish(Extent manifest, boolean closingCleanly) {
    drain();
    synchronized (headerLock) {
      writeHeader(header.next(closingCleanly || header.closedCleanly(), manifest));
    }
  }

  void setClosedCleanly(boolean closedCleanly) {
    synchronized (headerLock) {
      if (header.closedCleanly() != closedCleanly) {
        writeHeader(header.next(closedCleanly, header.manifest()));
      }
    }
  }

  /**
   * One copy is durable and whole at every moment. The second gets the same content, so that damage
   * to one copy cannot silently turn the store back; the next call's first sync covers it.
   */
  private void writeHeader(Header next) {
    byte[] bytes = next.encode();
    change(
        () -> {
          file.sync();
          file.write(0, bytes, bytes.length);
          file.sync();
          file.write(Header.SLOT_BYTES, bytes, bytes.length);
        });
    header = next;
  }

  boolean hasFailed() {
    return failure != null;
  }

  void checkWritable() {
    StorageException cause = failure;
    if (cause != null) {
      throw new StorageException("The store takes no more writes. " + cause.getMessage(), cause);
    }
  }

  void fail(StorageException cause) {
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
