package io.packtree.internal.state.rocksdb;

import io.packtree.internal.file.Disk;
import io.packtree.internal.file.StoreFile;
import io.packtree.internal.state.Changelog;
import io.packtree.internal.state.FileTrees;
import io.packtree.internal.state.OffsetFiles;
import io.packtree.internal.state.OpenStore;
import io.packtree.internal.state.StoreDirectory;
import io.packtree.internal.state.StoreSite;
import io.packtree.internal.state.TaskDirectory;
import io.packtree.internal.state.WipeGuard;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns the state that RocksDB left for a store into the store's own, before the store opens.
 *
 * <ol>
 *   <li>An older file of the store's is retired, and a mark says that a takeover is under way.
 *   <li>RocksDB's rows are copied, and made durable with their offsets and position.
 *   <li>A {@link Tripwire} replaces RocksDB's database in one atomic step.
 *   <li>RocksDB's files are deleted, and then the mark.
 * </ol>
 *
 * A kill before step 3 leaves RocksDB's state whole, and the next start begins again. After it,
 * only the deleting is left.
 */
public final class Takeover {
  private static final Logger LOG = LoggerFactory.getLogger(Takeover.class);
  private static final String UNDER_WAY_MARK = StoreDirectory.TAKEOVER_MARK;

  /** Where earlier releases moved RocksDB's files in order to delete them. */
  private static final String OLD_LEFTOVER = "rocksdb-leftover";

  private interface Step {
    void run() throws IOException;
  }

  private final StoreSite site;
  private final Disk disk;
  private final RocksDbFiles files;
  private final Copier.Restorer restorer;

  private Takeover(StoreSite site, RocksDbFiles files, Copier.Restorer restorer) {
    this.site = site;
    this.disk = site.disk();
    this.files = files;
    this.restorer = restorer;
  }

  /** Loads nothing of RocksDB's unless its files are there. */
  public static void runIfDue(StoreSite site, Copier.Restorer restorer) throws IOException {
    RocksDbFiles files = RocksDbFiles.of(site);
    if (files != null) {
      new Takeover(site, files, restorer).run();
    }
  }

  private void run() throws IOException {
    if (!files.tripwire().isSet()) {
      dropUnfinishedCopy();
      if (!files.databases().isEmpty()) {
        copyOrGiveUp(Changelog.of(site));
        files.tripwire().set(WayBack.message(site, files));
        // A copy that outlasts max.poll.interval.ms costs the thread its tasks.
        WipeGuard.expectWipe(site);
      }
    }
    if (disk.exists(UNDER_WAY_MARK)) {
      locked(
          () -> {
            files.delete();
            disk.delete(UNDER_WAY_MARK);
            disk.syncNames();
          });
    }
    FileTrees.delete(site.directory().resolve(OLD_LEFTOVER));
  }

  private void copyOrGiveUp(Changelog changelog) throws IOException {
    try {
      Copier copier = new Copier(site, files);
      RocksDbCommit commit = copier.inspect();
      Map<TopicPartition, Long> offsets = offsetsOf(commit, changelog);
      if (site.hasFile() && !commit.showsWrites() && !OffsetFiles.areResumable(offsets)) {
        dropUnusedDatabase();
        return;
      }
      String doubt = doubtAbout(commit, offsets);
      if (doubt == null) {
        copy(copier, commit, offsets, changelog);
      } else {
        // Without an offset, nothing shows that RocksDB ever wrote to this changelog.
        giveUp(doubt, changelog, changelog.holdsEverything() && !offsets.isEmpty());
      }
    } catch (UnreadableException e) {
      String reason = String.valueOf(e.getMessage());
      if (!changelog.exists()) {
        throw site.refusal(reason, files.root());
      }
      giveUp(reason, changelog, changelog.holdsEverything());
    }
  }

  /**
   * A start on RocksDB creates databases even if it fails or gets no record. They are no newer
   * state, so the store's own file stays.
   */
  private void dropUnusedDatabase() throws IOException {
    locked(
        () -> {
          files.tripwire().set(WayBack.message(site, files));
          files.delete();
        });
  }

  /** As in Streams, an offset in a file overrides the one in the database. */
  private Map<TopicPartition, Long> offsetsOf(RocksDbCommit commit, Changelog changelog)
      throws IOException {
    if (site.topic() == null) {
      return changelog == Changelog.ABSENT ? Map.of() : commit.offsets();
    }
    OffsetFiles offsetFiles = site.offsetFiles();
    Map<TopicPartition, Long> offsets = new HashMap<>(offsetFiles.oursAmong(commit.offsets()));
    offsetFiles
        .visible()
        .forEach((log, inFile) -> offsets.merge(log, inFile, (own, file) -> file < 0 ? own : file));
    return offsets;
  }

  /** Null if Streams would have gone on with this state. */
  private @Nullable String doubtAbout(RocksDbCommit commit, Map<TopicPartition, Long> offsets)
      throws IOException {
    if (site.exactlyOnce() && commit.wasLeftOpen()) {
      return "RocksDB was not closed, and may hold writes of an aborted transaction";
    }
    if (site.isWipedOnDoubt() && site.topic() != null && offsets.isEmpty()) {
      return "RocksDB's state has no offset, and may hold writes of an aborted transaction";
    }
    if (site.isWipedOnDoubt()
        && site.topic() == null
        && !commit.hasStatus()
        && new TaskDirectory(site).lacksAnOffset()) {
      return "its task was not closed, and RocksDB may hold writes of an aborted transaction";
    }
    return null;
  }

  private void copy(
      Copier copier, RocksDbCommit commit, Map<TopicPartition, Long> offsets, Changelog changelog)
      throws IOException, UnreadableException {
    begin(changelog);
    TopicPartition log = site.changelogPartition();
    try (OpenStore store = new OpenStore(site)) {
      boolean hasEntries = copier.copy(store, restorer);
      store.adopt(
          offsets.isEmpty() && log != null ? Map.of(log, OffsetFiles.NOTHING_YET) : offsets,
          commit.position());
      if (site.topic() != null && hasEntries && !OffsetFiles.areResumable(offsets)) {
        // Streams would have replayed the changelog over these entries, and so kept them.
        Changelog.markIncomplete(disk);
      }
    } catch (IOException | UnreadableException | RuntimeException e) {
      try (Closeable unused = this::dropUnfinishedCopy) {
        throw e;
      }
    }
  }

  private void giveUp(String reason, Changelog changelog, boolean isRedundant) throws IOException {
    begin(changelog);
    if (isRedundant) {
      LOG.warn("Rebuilding store {} from its changelog, because {}.", site.name(), reason);
      return;
    }
    Path kept = FileTrees.unusedName(site.directory().resolve("rocksdb"), ".old");
    files.linkInto(kept);
    LOG.warn(
        "Starting store {} empty, because {}. RocksDB's files are now in {}.",
        site.name(),
        reason,
        kept);
  }

  /** Every opening removes RocksDB's state, so a file of the store's is older than that state. */
  private void begin(Changelog changelog) throws IOException {
    locked(
        () -> {
          String kept = site.retireFile(changelog);
          if (kept != null) {
            LOG.warn("Store {} last ran on RocksDB. Its older file is now {}.", site.name(), kept);
          }
          disk.open(UNDER_WAY_MARK).close();
          disk.syncNames();
        });
  }

  private void dropUnfinishedCopy() throws IOException {
    if (disk.exists(UNDER_WAY_MARK)) {
      locked(
          () -> {
            StoreFile.delete(disk);
            disk.delete(UNDER_WAY_MARK);
            disk.syncNames();
          });
    }
  }

  private void locked(Step step) throws IOException {
    try (Closeable unused = disk.lock()) {
      step.run();
    }
  }
}
