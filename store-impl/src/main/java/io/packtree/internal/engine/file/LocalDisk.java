package io.packtree.internal.engine.file;

import io.packtree.internal.engine.jvm.SharedThreads;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;

/** A directory of the local file system, created when it is first locked. */
public final class LocalDisk implements Disk {
  public static final String LOCK_FILE = "lock";
  private static final boolean CAN_SYNC_DIRECTORIES =
      !System.getProperty("os.name", "").startsWith("Windows");

  /** Closing any handle on a file drops the process's lock, so a second one is never opened. */
  private static final Set<Path> LOCKED_IN_THIS_JVM = ConcurrentHashMap.newKeySet();

  /** Second handles that were opened all the same, since another class loader has its own set. */
  private static final Set<RandomAccessFile> NEVER_TO_CLOSE = ConcurrentHashMap.newKeySet();

  private final Path directory;

  public LocalDisk(Path directory) {
    this.directory = directory.toAbsolutePath();
  }

  @Override
  public Closeable lock() throws IOException {
    createDurably(directory);
    Path realPath = directory.toRealPath();
    if (!LOCKED_IN_THIS_JVM.add(realPath)) {
      throw inUse("this process");
    }
    try {
      RandomAccessFile file = lockAgainstOtherProcesses();
      return () -> {
        try {
          file.close();
        } finally {
          LOCKED_IN_THIS_JVM.remove(realPath);
        }
      };
    } catch (IOException | RuntimeException e) {
      LOCKED_IN_THIS_JVM.remove(realPath);
      throw e;
    }
  }

  private RandomAccessFile lockAgainstOtherProcesses() throws IOException {
    RandomAccessFile file = new RandomAccessFile(directory.resolve(LOCK_FILE).toFile(), "rw");
    try {
      if (file.getChannel().tryLock() == null) {
        throw inUse("another process");
      }
      return file;
    } catch (OverlappingFileLockException e) {
      NEVER_TO_CLOSE.add(file);
      throw inUse("another class loader of this process");
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private LockedException inUse(String holder) {
    return new LockedException(
        directory
            + " is already open in "
            + holder
            + ". Stop that one first, or give each instance its own state.dir.");
  }

  @Override
  public boolean exists(String name) {
    return !Files.notExists(directory.resolve(name));
  }

  @Override
  public File open(String name) throws IOException {
    return LocalFile.open(directory.resolve(name), "rw");
  }

  File openForReading(String name) throws IOException {
    return LocalFile.open(directory.resolve(name), "r");
  }

  @Override
  public void rename(String from, String to) throws IOException {
    Files.move(directory.resolve(from), directory.resolve(to), StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void delete(String name) throws IOException {
    Files.deleteIfExists(directory.resolve(name));
  }

  @Override
  public void syncNames() throws IOException {
    sync(directory);
  }

  @Override
  public Executor background() {
    return SharedThreads.WORK;
  }

  @Override
  public String describe(String name) {
    return directory.resolve(name).toString();
  }

  private static void createDurably(Path directory) throws IOException {
    Path parent = directory.getParent();
    if (parent != null && !Files.isDirectory(directory)) {
      createDurably(parent);
      Files.createDirectories(directory);
      sync(parent);
    }
  }

  private static void sync(Path directory) throws IOException {
    if (!CAN_SYNC_DIRECTORIES) {
      return;
    }
    try (FileChannel channel = FileChannel.open(directory, StandardOpenOption.READ)) {
      channel.force(true);
    } catch (ClosedByInterruptException e) {
      Thread.interrupted();
      try {
        sync(directory);
      } finally {
        Thread.currentThread().interrupt();
      }
    }
  }
}
