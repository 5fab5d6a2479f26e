package io.packtree.internal.state;

import io.packtree.internal.checkpoint.Commit;
import io.packtree.internal.database.Database;
import io.packtree.internal.database.Options;
import io.packtree.internal.file.DamagedFileException;
import io.packtree.internal.file.MalformedException;
import io.packtree.internal.settings.Settings;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens a store's files if they can be trusted, and otherwise starts it empty and without offsets,
 * which makes Streams restore it. Throwing instead would be retried for ever under most settings.
 */
record Recovery(StoreSite site, Settings settings, Options options, Changelog changelog) {
  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

  Database open() throws IOException {
    Database database = openIfTrusted();
    try {
      changelog.markAfterRecovery(hasEntries(database), site.disk());
      return database;
    } catch (IOException | RuntimeException e) {
      database.close();
      throw e;
    }
  }

  private Database openIfTrusted() throws IOException {
    String objection;
    try {
      Database database = Database.open(site.disk(), options);
      objection = closeIfUnfit(database);
      if (objection == null) {
        return database;
      }
    } catch (DamagedFileException e) {
      objection = String.valueOf(e.getMessage()).replaceFirst("\\.$", "");
    }
    discard(objection);
    return Database.open(site.disk(), options);
  }

  /** Returns why it was closed. */
  private @Nullable String closeIfUnfit(Database database) throws IOException {
    String objection = "it could not be examined";
    try {
      objection = makeFit(database);
      return objection;
    } finally {
      if (objection != null) {
        database.close();
      }
    }
  }

  /** Returns why that cannot be done. */
  private @Nullable String makeFit(Database database) throws IOException {
    Commit commit = database.lastCommit();
    if (commit.metadata().length == 0) {
      return null;
    }
    String kind = site.spec().kind();
    StoreMetadata stored;
    try {
      stored = StoreMetadata.decode(commit.metadata(), kind);
    } catch (MalformedException e) {
      return "its offsets are damaged (" + e.getMessage() + ")";
    }
    ValueUpgrade upgrade = ValueUpgrade.fromKind(stored.kind(), site.spec());
    if (upgrade == null) {
      return "it was written as a %s store and is now a %s store".formatted(stored.kind(), kind);
    }
    String objection = objectionToResuming(database, stored);
    if (objection == null && !stored.kind().equals(kind)) {
      upgrade.rewrite(database, stored);
    }
    return objection;
  }

  /**
   * A replay that misses a deletion leaves the deleted key in the store. That is reason to rebuild,
   * unless the store holds entries that the changelog never had. Those stay, as on RocksDB.
   */
  private @Nullable String objectionToResuming(Database database, StoreMetadata stored)
      throws IOException {
    Commit commit = database.lastCommit();
    OffsetFiles files = site.offsetFiles();
    if (changelog == Changelog.NAMED
        && hasEntries(database)
        && files.showAnotherChangelog(stored)) {
      Changelog.markIncomplete(site.disk());
      return null;
    }
    if (!changelog.exists() || changelog == Changelog.ADDED) {
      return null;
    }
    long ageMs = options.clockMs().getAsLong() - Freshness.read(site.disk(), commit).currentAtMs();
    if (database.hasLostWrites() && ageMs > settings.checkpointMaxAgeMs()) {
      return ("it was not closed cleanly, and was last known to be current %d ms ago, so the changelog may have"
              + " dropped deletions made since (see packtree.checkpoint.max.age.ms)")
          .formatted(ageMs);
    }
    if (changelog == Changelog.NAMED
        && hasEntries(database)
        && !OffsetFiles.areResumable(files.resumePoint(stored))) {
      return "it has no changelog offset to resume from";
    }
    return null;
  }

  private static boolean hasEntries(Database database) {
    return database.statistics().entriesAtMost() > 0;
  }

  private void discard(String reason) throws IOException {
    if (changelog == Changelog.ABSENT) {
      throw site.refusal(reason, site.directory());
    }
    String kept = site.retireFile(changelog);
    if (kept == null) {
      LOG.warn("Rebuilding store {} from its changelog, because {}.", site.name(), reason);
    } else {
      LOG.warn(
          "Starting store {} empty, because {}. The old file is now {}.",
          site.name(),
          reason,
          kept);
    }
  }
}
