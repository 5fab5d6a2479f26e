package io.packtree.internal.engine.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalDiskTest {
  private static final Path LOCKS = Path.of("/proc/locks");

  /** A lock that this test takes looks to the class as another class loader's does. */
  @Test
  void aRefusedOpenerLeavesTheLockInPlace(@TempDir Path directory) throws IOException {
    Path path = directory.resolve(LocalDisk.LOCK_FILE);
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");
        FileLock unused = file.getChannel().lock()) {
      assumeTrue(isListed(path), "The system lists its locks");

      assertThatThrownBy(() -> new LocalDisk(directory).lock())
          .isInstanceOf(LockedException.class)
          .hasMessageContaining("another class loader");

      assertThat(isListed(path)).isTrue();
    }
  }

  private static boolean isListed(Path path) throws IOException {
    return Files.isReadable(LOCKS)
        && Files.readString(LOCKS).contains(":" + Files.getAttribute(path, "unix:ino") + " ");
  }
}
