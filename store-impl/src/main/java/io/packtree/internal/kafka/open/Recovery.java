package io.packtree.internal.kafka.open;

import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.checkpoint.Commit;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Options;
import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.kafka.directory.Changelog;
import io.packtree.internal.kafka.directory.Freshness;
import io.packtree.internal.kafka.directory.OffsetFiles;
import io.packtree.internal.kafka.directory.StoreSite;
import io.packtree.internal.kafka.settings.Settings;
import io.packtree.internal.kafka.spec.StoreMetadata;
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

  /** Routine ones follow from any crash under exactly-once, where Streams would wipe RocksDB. */
  private record Objection(String reason, boolean isRoutine) {
    Objection(String reason) {
      this(reason, false);
    }
  }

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
    Objection objection;
    try {
      Database database = Database.open(site.disk(), options);
      objection = closeIfUnfit(database);
      if (objection == null) {
        return database;
      }
    } catch (DamagedFileException e) {
      objection = new Objection(String.valueOf(e.getMessage()).replaceFirst("\\.$", ""));
    }
    discard(objection);
    return Database.open(site.disk(), options);
  }

  /** Returns why it was closed. */
  private @Nullable Objection closeIfUnfit(Database database) throws IOException {
    Objection objection = new Objection("it could not be examined");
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
  private @Nullable Objection makeFit(Database database) throws IOException {
    Commit commit = database.lastCommit();
    if (commit.metadata().length == 0) {
      return null;
    }
    String kind = site.spec().kind();
    StoreMetadata stored;
    try {
      stored = StoreMetadata.decode(commit.metadata(), kind);
    } catch (MalformedException e) {
      return new Objection("its offsets are damaged (" + e.getMessage() + ")");
    }
    ValueUpgrade upgrade = ValueUpgrade.fromKind(stored.kind(), site.spec());
    if (upgrade == null) {
      return new Objection(
          "it was written as a %s store and is now a %s store".formatted(stored.kind(), kind));
    }
    Objection objection = objectionToResuming(database, stored);
    if (objection == null && !stored.kind().equals(kind)) {
      upgrade.rewrite(database, stored);
    }
    return objection;
  }

  /**
   * A replay that misses a deletion leaves the deleted key in the store. That is reason to rebuild,
   * unless the store holds entries that the changelog never had or may have dropped. Those stay, as
   * on RocksDB. So do those of a store without an offset, over which Streams replays what is left.
   */
  private @Nullable Objection objectionToResuming(Database database, StoreMetadata stored)
      throws IOException {
    OffsetFiles files = site.offsetFiles();
    if (!hasEntries(database) || !changelog.exists() || changelog == Changelog.ADDED) {
      return null;
    }
    if (changelog.isOwn() && files.showAnotherChangelog(stored)) {
      Changelog.markIncomplete(site.disk());
      return null;
    }
    boolean lacksOffset = changelog.isOwn() && !OffsetFiles.areResumable(files.resumePoint(stored));
    if (lacksOffset && site.exactlyOnce()) {
      return new Objection("it has no changelog offset, and may hold aborted writes", true);
    }
    long ageMs =
        options.clockMs().getAsLong()
            - Freshness.read(site.disk(), database.lastCommit()).currentAtMs();
    boolean isInDoubt = database.hasLostWrites() || (lacksOffset && changelog == Changelog.NAMED);
    if (!isInDoubt || ageMs <= settings.checkpointMaxAgeMs()) {
      return null;
    }
    String reason =
        ("it %s, and was last known to be current %d ms ago, so the changelog may have dropped"
                + " deletions made since (see packtree.checkpoint.max.age.ms)")
            .formatted(lacksOffset ? "has no changelog offset" : "was not closed cleanly", ageMs);
    if (changelog == Changelog.TRIMMED && !site.isWipedOnDoubt()) {
      LOG.warn(
          "Keeping store {}, whose changelog may have dropped its entries, although {}.",
          site.name(),
          reason);
      return null;
    }
    return new Objection(reason, site.isWipedOnDoubt());
  }

  private static boolean hasEntries(Database database) {
    return database.statistics().entriesAtMost() > 0;
  }

  private void discard(Objection objection) throws IOException {
    if (changelog == Changelog.ABSENT) {
      throw site.refusal(objection.reason, site.directory());
    }
    Changelog treatedAs = objection.isRoutine && changelog.isOwn() ? Changelog.NAMED : changelog;
    LOG.warn(
        treatedAs.holdsEverything()
            ? "Rebuilding store {} from its changelog, because {}. In case that lacks entries, the"
                + " old file stays for now as {}."
            : "Starting store {} empty, because {}. The old file is now {}.",
        site.name(),
        objection.reason,
        site.retireFile(treatedAs, objection.isRoutine));
  }
}
