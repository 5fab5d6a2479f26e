package io.packtree.benchmarks.store;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;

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

  /** Waits, for up to ten seconds, until compilers and other background threads have finished. */
  static void awaitQuiet() {
    long stepNs = 100_000_000;
    for (int step = 0; step < 100; step++) {
      long before = processorTimeNs();
      LockSupport.parkNanos(stepNs);
      if (processorTimeNs() - before < stepNs / 5) {
        return;
      }
    }
  }

  private static long processorTimeNs() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toNanos();
  }
}
