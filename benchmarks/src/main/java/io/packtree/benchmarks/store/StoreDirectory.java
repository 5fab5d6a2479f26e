package io.packtree.benchmarks.store;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.stream.Stream;
import jnr.ffi.LibraryLoader;
import org.apache.kafka.common.utils.Utils;

/** The temporary directory of one store. */
public final class StoreDirectory {
  private static final int O_RDONLY = 0;
  private static final int POSIX_FADV_DONTNEED = 4;

  private final File root;

  public StoreDirectory() {
    try {
      this.root = Files.createTempDirectory("packtree-benchmark").toFile();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public File root() {
    return root;
  }

  /** Leaves out RocksDB's text logs. */
  public long bytes() {
    return filesIn(root)
        .filter(file -> !file.getName().matches("LOG.*|OPTIONS.*"))
        .mapToLong(File::length)
        .sum();
  }

  /**
   * Drops these files' pages, and no others, from Linux's cache. Dirty pages start their way to the
   * disk, and go the next time.
   */
  void dropFromSystemCache() {
    filesIn(root).forEach(StoreDirectory::dropFromSystemCache);
  }

  private static void dropFromSystemCache(File file) {
    int descriptor = Libc.INSTANCE.open(file.getPath(), O_RDONLY);
    if (descriptor < 0 && !file.exists()) {
      return;
    }
    int error = Libc.INSTANCE.posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
    Libc.INSTANCE.close(descriptor);
    if (error != 0) {
      throw new IllegalStateException("Cannot drop " + file + " from the cache: error " + error);
    }
  }

  /** Unlike {@link Files#walk}, this does not mind that a store deletes files meanwhile. */
  private static Stream<File> filesIn(File file) {
    File[] children = file.listFiles();
    return children == null
        ? Stream.of(file)
        : Arrays.stream(children).flatMap(StoreDirectory::filesIn);
  }

  void delete() {
    try {
      Utils.delete(root);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The calls of the C library that Java has no twin for. */
  public interface Libc {
    Libc INSTANCE = LibraryLoader.create(Libc.class).load("c");

    int open(String path, int flags);

    int posix_fadvise(int descriptor, long offset, long length, int advice);

    int close(int descriptor);
  }
}
