package io.packtree.internal.engine.file;

import java.io.Closeable;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A local directory for inspection, which nothing can change through this object. It shows the data
 * file even if that is marked as damaged, so that what is left of it can be read.
 *
 * <p>The store may be running. So the lock file is never opened: even a shared lock would stop the
 * store from starting, and closing the file would drop the lock of a store in this process.
 */
public final class ReadOnlyDisk implements Disk {
  private final LocalDisk local;
  private final LocalDisk original;

  /** The start of the data file when it was last opened. */
  private byte @Nullable [] slots;

  public ReadOnlyDisk(Path directory) {
    this(new LocalDisk(directory), new LocalDisk(directory));
  }

  private ReadOnlyDisk(LocalDisk local, LocalDisk original) {
    this.local = local;
    this.original = original;
  }

  /** A copy of this directory, whose files go by the names of their originals. */
  public ReadOnlyDisk copiedTo(Path directory) {
    return new ReadOnlyDisk(new LocalDisk(directory), original);
  }

  /** The same directory, for a look at a newer checkpoint. */
  public ReadOnlyDisk again() {
    return new ReadOnlyDisk(local, original);
  }

  public static boolean holdsData(Path directory) {
    return Files.isRegularFile(directory.resolve(StoreFile.NAME));
  }

  public boolean isMarkedAsDamaged() {
    return original.exists(StoreFile.DAMAGE_MARK);
  }

  /** Whether opening found a bad copy of the header. An older one is usual during a checkpoint. */
  public boolean hasTornHeader() {
    return slots != null && validHeaders(slots).count() < 2;
  }

  /** Whether the checkpoint that was opened has stopped being the newest. */
  public boolean wasReplaced() throws IOException {
    byte[] opened = slots;
    if (opened == null) {
      return false;
    }
    try (File file = local.openForReading(StoreFile.NAME)) {
      return !newestManifest(opened).equals(newestManifest(readSlots(file)));
    } catch (FileNotFoundException e) {
      if (local.exists(StoreFile.NAME)) {
        throw e;
      }
      return true;
    }
  }

  private static Optional<Extent> newestManifest(byte[] slots) {
    return validHeaders(slots).max(Comparator.comparing(Header::sequence)).map(Header::manifest);
  }

  private static Stream<Header> validHeaders(byte[] slots) {
    return Stream.of(0, Header.SLOT_BYTES)
        .filter(at -> at + Header.BYTES <= slots.length)
        .map(at -> Header.decode(Arrays.copyOfRange(slots, at, at + Header.BYTES)))
        .filter(Objects::nonNull);
  }

  /** A read that meets a write may see half of it, so two in a row must agree. */
  private static byte[] readSlots(File file) throws IOException {
    byte[] previous = null;
    while (true) {
      byte[] slots = new byte[(int) Math.min(file.size(), Header.RESERVED_BYTES)];
      file.read(0, slots, slots.length);
      if (Arrays.equals(slots, previous)) {
        return slots;
      }
      previous = slots;
    }
  }

  @Override
  public Closeable lock() throws IOException {
    throw refusal();
  }

  @Override
  public boolean exists(String name) {
    if (name.equals(StoreFile.NAME) && !local.exists(name)) {
      slots = null;
      throw new DamagedFileException(describe(name), "it is missing");
    }
    return !name.equals(StoreFile.DAMAGE_MARK) && local.exists(name);
  }

  /** The header stays as it is now. So it is older than any size that the file reports. */
  @Override
  public File open(String name) throws IOException {
    File file = local.openForReading(name);
    if (!name.equals(StoreFile.NAME)) {
      return file;
    }
    try {
      slots = readSlots(file);
      return new ReadOnlyFile(file, slots);
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  @Override
  public void rename(String from, String to) throws IOException {
    throw refusal();
  }

  @Override
  public void delete(String name) throws IOException {
    throw refusal();
  }

  @Override
  public void syncNames() {}

  @Override
  public String describe(String name) {
    return original.describe(name);
  }

  private static IOException refusal() {
    return new IOException("The store is open for reading only");
  }

  private static final class ReadOnlyFile implements File {
    private final File file;
    private final byte[] slots;

    ReadOnlyFile(File file, byte[] slots) {
      this.file = file;
      this.slots = slots;
    }

    @Override
    public long size() throws IOException {
      return file.size();
    }

    @Override
    public void read(long position, byte[] into, int length) throws IOException {
      if (position >= Header.RESERVED_BYTES) {
        file.read(position, into, length);
      } else if (position + length <= slots.length) {
        System.arraycopy(slots, (int) position, into, 0, length);
      } else {
        throw new EOFException();
      }
    }

    /** Opening rewrites the header and never reads it again, so those writes can be dropped. */
    @Override
    public void write(long position, byte[] from, int length) throws IOException {
      if (position >= Header.RESERVED_BYTES) {
        throw refusal();
      }
    }

    @Override
    public void truncate(long size) throws IOException {
      throw refusal();
    }

    @Override
    public void sync() {}

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
