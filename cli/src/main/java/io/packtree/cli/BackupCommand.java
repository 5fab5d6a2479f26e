package io.packtree.cli;

import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.inspect.ReadOnlyDatabase;
import io.packtree.internal.kafka.backup.Backup;
import io.packtree.internal.kafka.settings.Settings;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "backup",
    description = {
      "Copies each store's last checkpoint to a directory that can take the place of DIRECTORY.",
      "The backup appears only once all of it is synced and verified."
    })
final class BackupCommand extends StoreCommand {
  private static final long BYTES_PER_REPORT = 1L << 30;

  @Parameters(
      index = "1",
      paramLabel = "BACKUP",
      description = "A directory that does not exist yet.")
  private Path destination = Path.of("");

  @Option(
      names = "--strict",
      description = "Exit with 8, and not with 0, if a store's checkpoint may be far behind.")
  private boolean isStrict;

  private @Nullable TemporaryDirectory draft;
  private @Nullable Backup backup;
  private long reports;
  private int storesBehind;

  BackupCommand(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  @Override
  void run() {
    List<Path> stores = findStores();
    Path target = destination.toAbsolutePath();
    Path parent = target.resolveSibling("");
    try {
      if (!hasFailed() && isUsable(target, parent)) {
        write(stores, target, parent);
      }
    } catch (IOException e) {
      report(Status.FAILED, "Cannot write " + destination + ": " + e);
    }
  }

  private boolean isUsable(Path target, Path parent) throws IOException {
    if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
      report(
          Status.USAGE, destination + " exists, and a backup overwrites nothing. Give a new name.");
    } else if (!Files.isDirectory(parent)) {
      report(Status.USAGE, parent + " is not a directory. Create it first.");
    } else if (parent.toRealPath().startsWith(directory.toRealPath())) {
      report(
          Status.USAGE,
          "%s is inside %s, where Streams may delete it. Give a place outside."
              .formatted(destination, directory));
    }
    return !hasFailed();
  }

  private void write(List<Path> stores, Path target, Path parent) throws IOException {
    try (TemporaryDirectory draft = new TemporaryDirectory(parent, ".packtree-unfinished-")) {
      this.draft = draft;
      backup = new Backup(directory, draft.path);
      processAll(stores);
      if (hasFailed() || out.checkError()) {
        tell("No backup was made. To copy only some stores, give their directories or --store.");
        return;
      }
      draft.keepAs(target);
    }
    new LocalDisk(parent).syncNames();
    out.println("The backup is in " + Escapes.message(destination));
    if (storesBehind > 0) {
      String warning =
          "WARNING: The backup is not up to date. %d of %d stores are or may be far behind."
              .formatted(storesBehind, stores.size());
      // Also among the results, for a job that keeps only those.
      out.println(warning);
      report(
          isStrict ? Status.BEHIND : Status.OK,
          "Streams must replay what those copies lack, and for a store without a changelog it cannot."
              + (isStrict ? "" : " Add --strict to make this an error."));
    }
    if (sawRocksDb()) {
      tell(
          "RocksDB's stores were not copied. Under exactly-once, Streams wipes a task that lacks one."
              + " To use this backup there, first let the application restore them, stop it, and"
              + " then put in the directories of PackTree's stores.");
    }
  }

  @Override
  void process(Path store) {
    if (Objects.requireNonNull(draft).isGone()) {
      throw new StorageException("Not copying " + store + ": the command was interrupted.");
    }
    reports = 0;
    try {
      Path copy = Objects.requireNonNull(backup).add(store, bytes -> showProgress(store, bytes));
      ReadOnlyDisk disk = new ReadOnlyDisk(copy);
      try (ReadOnlyDatabase database = ReadOnlyDatabase.open(disk)) {
        Store copied = Store.of(store, database);
        describe(copied, new Shortfall(copied, disk));
      }
    } catch (IOException e) {
      throw new StorageException("Cannot copy " + store + ": " + e, e);
    }
  }

  private void describe(Store store, Shortfall shortfall) {
    String time = store.commitTime();
    out.println(
        Escapes.message(
            "Copied "
                + store.directory()
                + (time == null ? "" : ", as of " + time)
                + (shortfall.exists() ? ", which " + shortfall.distance() : "")));
    tellOf(shortfall);
    storesBehind += shortfall.isSerious() ? 1 : 0;
    if (time != null && shortfall.ageMs() > Settings.DEFAULT_MAX_AGE.toMillis()) {
      tell(
          store.directory()
              + " was last current longer ago than packtree.checkpoint.max.age.ms allows by default."
              + " If it has a changelog, raise that setting to start from the copy, or it is rebuilt.");
    }
  }

  private void showProgress(Path store, long bytes) {
    if (bytes / BYTES_PER_REPORT > reports) {
      reports = bytes / BYTES_PER_REPORT;
      tell(store + ": " + reports + " GiB");
    }
  }
}
