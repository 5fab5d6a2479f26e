package io.packtree.benchmarks.store;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;

/** What the JVM and the kernel say about this process. */
final class Meters {
  private Meters() {}

  static long liveHeapBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  /** The bytes passed to write calls, on Linux. */
  static OptionalLong writtenBytes() {
    try {
      return Files.readAllLines(Path.of("/proc/self/io")).stream()
          .filter(line -> line.startsWith("wchar:"))
          .mapToLong(line -> Long.parseLong(line.substring("wchar:".length()).strip()))
          .findAny();
    } catch (IOException e) {
      return OptionalLong.empty();
    }
  }
}
