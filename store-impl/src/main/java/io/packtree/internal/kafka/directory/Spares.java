package io.packtree.internal.kafka.directory;

import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.StoreFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;

/**
 * Copies of a store that is rebuilt in the ordinary course of things. Its changelog should have
 * everything, but only the broker knows whether it was trimmed or deleted. Crashes must not fill
 * the disk, so there are two at most: the first of a week, which a series of mishaps cannot push
 * out, and the latest.
 */
final class Spares {
  static final String PREFIX = StoreFile.NAME + ".spare";

  private static final Duration LIFE_OF_THE_FIRST = Duration.ofDays(7);

  private Spares() {}

  /** Takes the closed store's file away, and returns its new name. */
  static String keep(StoreSite site) throws IOException {
    Instant now = Instant.now();
    Path first = site.directory().resolve(PREFIX + 1);
    boolean isTaken =
        Files.exists(first)
            && Files.getLastModifiedTime(first).toInstant().isAfter(now.minus(LIFE_OF_THE_FIRST));
    String name = PREFIX + (isTaken ? 2 : 1);
    Files.setLastModifiedTime(site.directory().resolve(StoreFile.NAME), FileTime.from(now));
    Disk disk = site.disk();
    disk.rename(StoreFile.NAME, name);
    StoreFile.delete(disk);
    return disk.describe(name);
  }
}
