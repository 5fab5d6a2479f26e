package io.packtree.internal.engine.file;

import java.io.Closeable;
import java.io.EOFException;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A disk that never fails and never waits. */
public final class MemoryDisk implements Disk {
  private final Map<String, MemoryFile> files = new ConcurrentHashMap<>();

  @Override
  public Closeable lock() {
    return () -> {};
  }

  @Override
  public boolean exists(String name) {
    return files.containsKey(name);
  }

  @Override
  public File open(String name) {
    return files.computeIfAbsent(name, unused -> new MemoryFile());
  }

  @Override
  public void rename(String from, String to) {
    files.put(to, files.remove(from));
  }

  @Override
  public void delete(String name) {
    files.remove(name);
  }

  @Override
  public void syncNames() {}

  @Override
  public String describe(String name) {
    return "memory/" + name;
  }

  private static final class MemoryFile implements File {
    private byte[] bytes = new byte[0];
    private int size;

    @Override
    public synchronized long size() {
      return size;
    }

    @Override
    public synchronized void read(long position, byte[] into, int length) throws EOFException {
      if (position + length > size) {
        throw new EOFException();
      }
      System.arraycopy(bytes, (int) position, into, 0, length);
    }

    @Override
    public synchronized void write(long position, byte[] from, int length) {
      size = Math.max(size, (int) position + length);
      if (size > bytes.length) {
        bytes = Arrays.copyOf(bytes, 2 * size);
      }
      System.arraycopy(from, 0, bytes, (int) position, length);
    }

    @Override
    public synchronized void truncate(long newSize) {
      size = (int) newSize;
      bytes = Arrays.copyOf(bytes, size);
    }

    @Override
    public void sync() {}

    @Override
    public void close() {}
  }
}
