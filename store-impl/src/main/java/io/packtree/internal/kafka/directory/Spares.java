package io.packtree.internal.kafka.directory;

import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.file.StoreFile;
import io.packtree.internal.engine.inspect.ReadOnlyDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies of a store that is rebuilt in the ordinary course of things. Its changelog should have
 * everything, but only the broker knows whether it was trimmed or deleted. Crashes must not fill
 * the disk, so there are two at most: the first of a week, which a series of mishaps cannot push
 * out, and the latest.
 *
 * <p>A spare with a key that the rebuilt store lacks may be the only copy of that entry. It is kept
 * for good when its place is needed, unless Streams would have wiped RocksDB's state by now.
 */
final class Spares {
  private static final Logger LOG = LoggerFactory.getLogger(Spares.class);

  static final String PREFIX = StoreFile.NAME + ".spare";

  private static final Duration LIFE_OF_THE_FIRST = Duration.ofDays(7);

  private Spares() {}

  /** Takes the closed store's file away, and returns its new name. */
  static String keep(StoreSite site, boolean isRoutine) throws IOException {
    Instant now = Instant.now();
    Path first = site.directory().resolve(PREFIX + 1);
    boolean isTaken =
        Files.exists(first)
            && Files.getLastModifiedTime(first).toInstant().isAfter(now.minus(LIFE_OF_THE_FIRST));
    String name = PREFIX + (isTaken ? 2 : 1);
    Path file = site.directory().resolve(StoreFile.NAME);
    Disk disk = site.disk();
    if (!isRoutine && disk.exists(name) && mayHaveKeysOfItsOwn(file.resolveSibling(name))) {
      Path kept = FileTrees.unusedName(file, ".old");
      disk.rename(name, FileTrees.nameOf(kept));
      LOG.warn("Store {} may lack keys that its spare has. That is now {}.", site.name(), kept);
    }
    Files.setLastModifiedTime(file, FileTime.from(now));
    disk.rename(StoreFile.NAME, name);
    StoreFile.delete(disk);
    return disk.describe(name);
  }

  /** A file can be read only under its usual name, so the spare gets that for a moment. */
  private static boolean mayHaveKeysOfItsOwn(Path spare) throws IOException {
    Path view = spare.resolveSibling(PREFIX + "-view");
    FileTrees.delete(view);
    try {
      Files.createLink(Files.createDirectory(view).resolve(StoreFile.NAME), spare);
      try (ReadOnlyDatabase older = ReadOnlyDatabase.open(new ReadOnlyDisk(view))) {
        return !isCoveredBy(older, spare.resolveSibling(""));
      }
    } catch (DamagedFileException nothingToSave) {
      return false;
    } catch (IOException | StorageException | UnsupportedOperationException noProof) {
      return true;
    } finally {
      FileTrees.delete(view);
    }
  }

  private static boolean isCoveredBy(ReadOnlyDatabase older, Path store) throws IOException {
    try (ReadOnlyDatabase newer = ReadOnlyDatabase.open(new ReadOnlyDisk(store));
        Snapshot before = older.snapshot();
        Snapshot after = newer.snapshot()) {
      Cursor wanted = before.cursor(KeyRange.ALL, true);
      Cursor present = after.cursor(KeyRange.ALL, true);
      while (wanted.next()) {
        if (!advancesTo(present, wanted.key())) {
          return false;
        }
      }
      return true;
    } catch (DamagedFileException noProof) {
      return false;
    }
  }

  private static boolean advancesTo(Cursor cursor, byte[] key) {
    int order = -1;
    while (order < 0 && cursor.next()) {
      order = Arrays.compareUnsigned(cursor.key(), key);
    }
    return order == 0;
  }
}
