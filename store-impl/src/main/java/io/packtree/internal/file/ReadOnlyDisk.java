package io.packtree.internal.file;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * A local directory for inspection, which nothing can change through this object. It shows the data
 * file even if that is marked as damaged, so that what is left of it can be read.
 */
public final class ReadOnlyDisk implements Disk {
  private final LocalDisk local;
  private boolean headerNeedsRepair;

  public ReadOnlyDisk(Path directory) {
    local = new LocalDisk(directory);
  }

  public static boolean holdsData(Path directory) {
    return Files.isRegularFile(directory.resolve(StoreFile.NAME));
  }

  public boolean isMarkedAsDamaged() {
    return local.exists(StoreFile.DAMAGE_MARK);
  }

  /** Whether opening the file found that the two copies of its header differ. */
  public boolean headerNeedsRepair() {
    return headerNeedsRepair;
  }

  /** Keeps writers out, but not readers in other processes. */
  @Override
  public Closeable lock() throws IOException {
    return local.lockForReading();
  }

  @Override
  public boolean exists(String name) {
    if (name.equals(StoreFile.NAME) && !local.exists(name)) {
      throw new DamagedFileException(describe(name), "it is missing");
    }
    return !name.equals(StoreFile.DAMAGE_MARK) && local.exists(name);
  }

  @Override
  public File open(String name) throws IOException {
    return new ReadOnlyFile(local.openForReading(name));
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
    return local.describe(name);
  }

  private static IOException refusal() {
    return new IOException("The store is open for reading only");
  }

  private final class ReadOnlyFile implements File {
    private final File file;

    ReadOnlyFile(File file) {
      this.file = file;
    }

    @Override
    public long size() throws IOException {
      return file.size();
    }

    @Override
    public void read(long position, byte[] into, int length) throws IOException {
      file.read(position, into, length);
    }

    /** Opening rewrites the header and never reads it again, so those writes can be dropped. */
    @Override
    public void write(long position, byte[] from, int length) throws IOException {
      if (position >= Header.RESERVED_BYTES) {
        throw refusal();
      }
      byte[] present = new byte[length];
      if (position + length <= file.size()) {
        file.read(position, present, length);
      }
      headerNeedsRepair |= !Arrays.equals(present, 0, length, from, 0, length);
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
