package io.packtree.internal.kafka.takeover;

import static org.apache.kafka.streams.StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG;

import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.StoreFile;
import io.packtree.internal.kafka.directory.Changelog;
import io.packtree.internal.kafka.directory.FileTrees;
import io.packtree.internal.kafka.directory.OffsetFiles;
import io.packtree.internal.kafka.directory.StoreDirectory;
import io.packtree.internal.kafka.directory.StoreSite;
import io.packtree.internal.kafka.directory.TaskDirectory;
import io.packtree.internal.kafka.directory.WipeGuard;
import io.packtree.internal.kafka.open.OpenStore;
import io.packtree.internal.kafka.rocksdb.RocksDbFiles;
import io.packtree.internal.kafka.rocksdb.UnreadableException;
import io.packtree.internal.kafka.rocksdb.WayBack;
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
 *   <li>A {@link Survey} of all rows proves that they are of the store's kind.
 *   <li>An older file of the store's is retired, and a mark says that a takeover is under way.
 *   <li>RocksDB's rows are copied, and made durable with their offsets and position.
 *   <li>A {@link Tripwire} replaces RocksDB's database in one atomic step.
 *   <li>RocksDB's files are deleted, and then the mark.
 * </ol>
 *
 * A kill before step 4 leaves RocksDB's state whole, and the next start begins again. After it,
 * only the deleting is left. Files that were not copied, or may have been misread, get a second
 * name first, and so are kept.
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
      Path stranger = storeOfAnotherKind();
      if (stranger != null || !files.databases().isEmpty()) {
        warnOfConfigSetter();
        Changelog changelog = Changelog.of(site);
        if (stranger == null) {
          copyOrGiveUp(changelog);
        } else {
          rebuildOrRefuse(
              "RocksDB has another kind of store by that name in " + stranger, stranger, changelog);
        }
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

  /**
   * Finds entries that a new store would not see, because RocksDB keeps stores with and without
   * windows in different places. Nothing tells whether they are older than any in its own place.
   */
  private @Nullable Path storeOfAnotherKind() throws IOException {
    RocksDbFiles other = RocksDbFiles.ofAnotherKind(site);
    if (other == null || site.hasFile() || other.tripwire().isSet()) {
      return null;
    }
    for (Path directory : other.databases()) {
      if (mayHaveRows(directory)) {
        return other.root();
      }
    }
    return null;
  }

  private static boolean mayHaveRows(Path directory) {
    try {
      RocksDbLibrary.require();
      try (RocksDbReader database = new RocksDbReader(directory)) {
        return !database.families().isEmpty();
      }
    } catch (UnreadableException e) {
      return true;
    }
  }

  private void warnOfConfigSetter() {
    Object setter = site.context().appConfigs().get(ROCKSDB_CONFIG_SETTER_CLASS_CONFIG);
    if (setter != null) {
      LOG.warn(
          "The RocksDBConfigSetter {} no longer applies to store {}, which is now in PackTree. Its"
              + " keys are in the order of their bytes, whatever comparator was set.",
          setter instanceof Class<?> type ? type.getName() : setter,
          site.name());
    }
  }

  private void copyOrGiveUp(Changelog changelog) throws IOException {
    try {
      Copier copier = new Copier(site, files);
      RocksDbCommit commit = copier.commit();
      Map<TopicPartition, Long> offsets = offsetsOf(commit, changelog);
      boolean isUsed =
          copier.hasRows() || commit.hasPosition() || OffsetFiles.areResumable(offsets);
      if (site.hasFile() && !isUsed) {
        dropUnusedDatabase();
        return;
      }
      String doubt = doubtAbout(commit, offsets);
      if (doubt == null) {
        copy(copier, commit, offsets, changelog);
        if (copier.leavesADoubt()) {
          LOG.warn("The rows of store {} could also be of another kind of store.", site.name());
          keepFiles();
        }
      } else {
        giveUp(doubt, changelog);
      }
    } catch (UnreadableException e) {
      rebuildOrRefuse(String.valueOf(e.getMessage()), files.root(), changelog);
    }
  }

  private void rebuildOrRefuse(String reason, Path obstacle, Changelog changelog)
      throws IOException {
    if (!changelog.exists()) {
      throw site.refusal(reason, obstacle);
    }
    giveUp(reason, changelog);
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
        && !commit.isRecorded()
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

  /** What was not copied is kept, since nothing proves that a changelog has all of it. */
  private void giveUp(String reason, Changelog changelog) throws IOException {
    begin(changelog);
    String outcome =
        changelog.exists() ? "Rebuilding store {} from its changelog" : "Starting store {} empty";
    LOG.warn(outcome + ", because {}.", site.name(), reason);
    keepFiles();
  }

  private void keepFiles() throws IOException {
    if (!site.offsetFiles().visible().isEmpty()) {
      disk.open(TaskDirectory.HAD_OFFSET_MARK).close();
      disk.syncNames();
    }
    if (!files.databases().isEmpty()) {
      Path kept = FileTrees.unusedName(site.directory().resolve("rocksdb"), ".old");
      files.linkInto(kept);
      LOG.warn("RocksDB's files of store {} are now in {}.", site.name(), kept);
    }
  }

  /** Every opening removes RocksDB's state, so a file of the store's is older than that state. */
  private void begin(Changelog changelog) throws IOException {
    locked(
        () -> {
          String kept = site.retireFile(changelog, false);
          if (kept != null) {
            LOG.warn("Store {} last ran on RocksDB. Its older file is now {}.", site.name(), kept);
          }
          disk.delete(TaskDirectory.HAD_OFFSET_MARK);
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
