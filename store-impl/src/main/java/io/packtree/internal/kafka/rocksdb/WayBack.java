package io.packtree.internal.kafka.rocksdb;

import io.packtree.internal.kafka.directory.Changelog;
import io.packtree.internal.kafka.directory.OffsetFiles;
import io.packtree.internal.kafka.directory.StoreSite;
import io.packtree.internal.kafka.directory.TaskDirectory;
import io.packtree.internal.kafka.spec.KafkaVersion;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Prepares for RocksDB being the next to open the store, which no code of ours would see. Where
 * Streams would restore it, nothing is in its way. Where it would run on empty, or wipe a task that
 * holds an only copy, it meets a {@link Tripwire}.
 */
public final class WayBack {
  private static final Logger LOG = LoggerFactory.getLogger(WayBack.class);

  private WayBack() {}

  /** Until the store closes, Streams before 4.3 may write its offset to a file at any time. */
  public static void afterOpening(StoreSite site) throws IOException {
    prepare(site, !KafkaVersion.AT_LEAST_4_3 || site.mayDowngrade());
  }

  /** With {@code upgrade.from}, Streams from 4.3 on writes that file after the stores close. */
  public static void afterClosing(StoreSite site) {
    try {
      if (!KafkaVersion.AT_LEAST_4_3) {
        site.offsetFiles().hide();
      }
      prepare(site, KafkaVersion.AT_LEAST_4_3 ? site.mayDowngrade() : site.topic() == null);
    } catch (IOException e) {
      // What the opening prepared is still there. Throwing would get a sound task wiped.
      LOG.warn("Cannot prepare store {} for a return to RocksDB.", site.name(), e);
    }
  }

  private static void prepare(StoreSite site, boolean expectsOffsetFile) throws IOException {
    RocksDbFiles files = RocksDbFiles.of(site);
    if (files == null) {
      return;
    }
    if (needsTripwire(site, expectsOffsetFile)) {
      files.tripwire().set(message(site, files));
    } else {
      files.tripwire().clear();
    }
  }

  private static boolean needsTripwire(StoreSite site, boolean expectsOffsetFile)
      throws IOException {
    if (Changelog.of(site) == Changelog.ABSENT) {
      // Where RocksDB's failure would make Streams delete the only copy, it must not fail.
      return !site.isWipedOnDoubt();
    }
    if (expectsOffsetFile || OffsetFiles.areResumable(site.offsetFiles().visible())) {
      return true;
    }
    // RocksDB would have no offset. From 4.3 it fails within start(), where nothing is wiped.
    return KafkaVersion.AT_LEAST_4_3
        && site.isWipedOnDoubt()
        && site.topic() != null
        && new TaskDirectory(site).holdsUnloggedState();
  }

  public static String message(StoreSite site, RocksDbFiles files) throws IOException {
    String command = "packtree to-rocksdb " + site.task().resolveSibling("");
    return Changelog.of(site) == Changelog.ABSENT
        ? ("PackTree has the only copy of this store, and RocksDB cannot read it. Switch back to"
                + " PackTree, or delete %s to start empty on RocksDB. This command does so for every"
                + " store, and keeps PackTree's files: %s")
            .formatted(files.tripwire().describe(), command)
        : ("PackTree has the state of this store. To return to RocksDB, move %s out of the state"
                + " directory, and Streams restores each store that has a changelog. This command"
                + " does so for every task: %s")
            .formatted(site.task(), command);
  }
}
