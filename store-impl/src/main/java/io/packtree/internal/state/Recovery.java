package io.packtree.internal.state;

import io.packtree.internal.checkpoint.Commit;
import io.packtree.internal.checkpoint.Storage;
import io.packtree.internal.database.Database;
import io.packtree.internal.database.Options;
import io.packtree.internal.file.DamagedFileException;
import io.packtree.internal.file.Disk;
import io.packtree.internal.file.MalformedException;
import io.packtree.internal.file.StorageException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens a store's files if they can be trusted, and otherwise starts it empty and without offsets,
 * which makes Streams restore it. Throwing instead would be retried for ever under most settings.
 */
record Recovery(
    StoreSpec spec,
    Settings settings,
    Options options,
    TaskDirectory task,
    Disk disk,
    Changelog changelog,
    boolean global) {

  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

  Database open() throws IOException {
    List<Path> rocksDbState = task.rocksDbState();
    if (!rocksDbState.isEmpty() && changelog == Changelog.ABSENT) {
      throw refusal("its latest state is in RocksDB's format", rocksDbState.get(0));
    }
    if (!rocksDbState.isEmpty() && changelog.exists()) {
      // We delete RocksDB's state whenever we open, so RocksDB has run since, and ours is outdated.
      discard("it last ran on RocksDB");
    }
    if (changelog.exists()) {
      task.deleteRocksDbState();
    }
    Database database = openIfTrusted();
    try {
      if (database.lastCommit().metadata().length == 0) {
        startEmpty();
      }
      return database;
    } catch (IOException | RuntimeException e) {
      database.close();
      throw e;
    }
  }

  private Database openIfTrusted() throws IOException {
    String objection;
    try {
      Database database = Database.open(disk, options);
      objection = closeIfUnfit(database);
      if (objection == null) {
        return database;
      }
    } catch (DamagedFileException e) {
      objection = String.valueOf(e.getMessage()).replaceFirst("\\.$", "");
    }
    discard(objection);
    return Database.open(disk, options);
  }

  /** Returns why it was closed. */
  private @Nullable String closeIfUnfit(Database database) throws IOException {
    String objection = "it could not be examined";
    try {
      objection = objectionTo(database);
      return objection;
    } finally {
      if (objection != null) {
        database.close();
      }
    }
  }

  private @Nullable String objectionTo(Database database) throws IOException {
    Commit commit = database.lastCommit();
    if (commit.metadata().length == 0) {
      return null;
    }
    StoreMetadata stored;
    try {
      stored = StoreMetadata.decode(commit.metadata(), spec.kind());
    } catch (MalformedException e) {
      return "its offsets are damaged (" + e.getMessage() + ")";
    }
    if (!stored.kind().equals(spec.kind())) {
      return "it was written as a %s store and is now a %s store"
          .formatted(stored.kind(), spec.kind());
    }
    long ageMs = options.clockMs().getAsLong() - commit.timeMs();
    if (changelog.exists() && database.hasLostWrites() && ageMs > settings.checkpointMaxAgeMs()) {
      return ("it was not closed cleanly, and its checkpoint is %d ms old, so the changelog may have"
              + " dropped deletions made since (see packtree.checkpoint.max.age.ms)")
          .formatted(ageMs);
    }
    boolean hasData = commit.roots().stream().anyMatch(root -> root.entries() > 0);
    boolean resumesFromOurOffset = KafkaVersion.AT_LEAST_4_3 && stored.hasOffsetToResumeFrom();
    if (changelog.isNamed()
        && hasData
        && !resumesFromOurOffset
        && !task.offsetFiles().haveOffset()) {
      // Streams would replay the changelog over the old content, and leave its deleted keys there.
      return "it has no changelog offset to resume from";
    }
    return null;
  }

  private void discard(String reason) throws IOException {
    switch (changelog) {
      case NAMED, SEEN -> {
        LOG.warn("Rebuilding store {} from its changelog, because {}.", spec.name(), reason);
        Storage.delete(disk);
      }
      case ADDED, UNKNOWN ->
          LOG.warn(
              "Starting store {} empty, because {}. The old file is now {}.",
              spec.name(),
              reason,
              Storage.setAside(disk));
      case ABSENT -> throw refusal(reason, task.storeDirectory());
    }
  }

  private StorageException refusal(String reason, Path files) {
    return new StorageException(
        ("Store %s has no changelog to rebuild it from, and cannot be opened because %s. Its files"
                + " are untouched. To start empty, move %s away.")
            .formatted(spec.name(), reason, files));
  }

  /** An offset file that outlives the data would make Streams skip the restore. */
  private void startEmpty() throws IOException {
    if (changelog != Changelog.ABSENT && task.offsetFiles().haveOffset()) {
      task.offsetFiles().forgetOffset();
      if (global && !KafkaVersion.AT_LEAST_4_3) {
        // Kafka 4.2 writes the offset back as it gives up, so removing it is not always enough.
        throw new StorageException(
            ("Global store %s is empty, but Streams has already read an offset for it from %s."
                    + " Delete .checkpoint there, if it exists, and start the application again.")
                .formatted(spec.name(), task.path()));
      }
    }
  }
}
