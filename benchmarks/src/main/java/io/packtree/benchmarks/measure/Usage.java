package io.packtree.benchmarks.measure;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.locks.LockSupport;

/**
 * What all threads of this process have used so far, native ones included.
 *
 * @param io the counters of {@code /proc/self/io}, or none where there is no such file
 */
public record Usage(long processorNs, long collectorMs, Map<String, Long> io) {
  static final String READ_CALLS = "syscr";
  static final String BYTES_READ = "rchar";
  static final String BYTES_READ_FROM_DISK = "read_bytes";
  static final String BYTES_WRITTEN = "wchar";

  private static final Path IO = Path.of("/proc/self/io");
  private static final Path STATUS = Path.of("/proc/self/status");
  private static final long QUIET_NS = 200_000_000;
  private static final OperatingSystemMXBean SYSTEM =
      ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
  private static final GarbageCollectorMXBean[] COLLECTORS =
      ManagementFactory.getGarbageCollectorMXBeans().stream()
          // ZGC and Shenandoah also report their concurrent cycles, which stop no thread.
          .filter(collector -> !collector.getName().endsWith("Cycles"))
          .toArray(GarbageCollectorMXBean[]::new);

  public static Usage now() {
    return new Usage(SYSTEM.getProcessCpuTime(), collectorMsNow(), readIo());
  }

  public Usage since(Usage earlier) {
    Map<String, Long> added = new HashMap<>(io);
    earlier.io.forEach((name, count) -> added.merge(name, -count, Long::sum));
    return new Usage(processorNs - earlier.processorNs, collectorMs - earlier.collectorMs, added);
  }

  public long bytesWritten() {
    return io.getOrDefault(BYTES_WRITTEN, 0L);
  }

  public long bytesReadFromDisk() {
    return io.getOrDefault(BYTES_READ_FROM_DISK, 0L);
  }

  static long collectorMsNow() {
    long total = 0;
    for (GarbageCollectorMXBean collector : COLLECTORS) {
      total += collector.getCollectionTime();
    }
    return total;
  }

  public static long liveHeapBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  /** The most memory that this process has had resident. Only Linux tells. */
  public static OptionalLong peakResidentBytes() throws IOException {
    if (!Files.isReadable(STATUS)) {
      return OptionalLong.empty();
    }
    return Files.readAllLines(STATUS).stream()
        .filter(line -> line.startsWith("VmHWM:"))
        .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
        .findAny();
  }

  /** Waits until compilers and other background threads have finished, or the time is up. */
  public static void awaitQuiet(long limitNs) {
    long spanNs = Math.min(QUIET_NS, limitNs);
    for (long waitedNs = 0; waitedNs < limitNs; waitedNs += spanNs) {
      long before = SYSTEM.getProcessCpuTime();
      LockSupport.parkNanos(spanNs);
      if (SYSTEM.getProcessCpuTime() - before < spanNs / 10) {
        return;
      }
    }
  }

  private static Map<String, Long> readIo() {
    Map<String, Long> counters = new HashMap<>();
    if (Files.isReadable(IO)) {
      try {
        for (String line : Files.readAllLines(IO)) {
          int colon = line.indexOf(':');
          counters.put(line.substring(0, colon), Long.valueOf(line.substring(colon + 1).strip()));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return counters;
  }
}
