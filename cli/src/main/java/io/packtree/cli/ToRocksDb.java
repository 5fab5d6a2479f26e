package io.packtree.cli;

import io.packtree.internal.engine.file.StoreFile;
import io.packtree.internal.kafka.directory.StoreDirectory;
import io.packtree.internal.kafka.rocksdb.ReturningStore;
import io.packtree.internal.kafka.rocksdb.ReturningStore.Fate;
import io.packtree.internal.kafka.rocksdb.TaskReturn;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "to-rocksdb",
    description = {
      "Readies the state of stopped applications for RocksDB, which then restores it.",
      "PackTree's stores move to <task>.kept1, and nothing is deleted. It is safe to run again."
    })
final class ToRocksDb extends Subcommand {
  @Parameters(
      paramLabel = "DIRECTORY",
      description = "A state.dir, or the directory of one application or task in it.")
  private Path directory = Path.of("");

  private int tasksReadied;
  private int storesLeftEmpty;

  ToRocksDb(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  @Override
  void run() {
    boolean isInsideATask = StoreDirectory.taskOf(directory.resolve(StoreFile.NAME)) != null;
    if (isInsideATask || Files.isRegularFile(directory)) {
      report(
          Status.USAGE,
          directory + " is no state.dir, nor an application's or a task's directory in one.");
      return;
    }
    if (!Files.notExists(directory)) {
      readyVolume();
    }
    if (hasFailed()) {
      tell(directory + " is not ready for RocksDB. Put that right, and run this command again.");
    } else if (tasksReadied == 0) {
      print("Nothing to do: no task in " + directory + " has a PackTree store.");
    } else {
      print(
          "%s is ready for RocksDB. Tasks readied: %d. PackTree's stores that start empty: %d."
              .formatted(directory, tasksReadied, storesLeftEmpty));
      print("Delete the kept directories once you are sure that RocksDB has all that you need.");
    }
  }

  private void readyVolume() {
    try (Volume volume = new Volume(new Directories(this::reportUnreadable))) {
      volume.claim(directory);
      if (!hasFailed()) {
        volume.kept().forEach(kept -> print("Kept by an earlier run: " + kept));
        volume.tasks().forEach(this::ready);
      }
    } catch (Volume.InUseException e) {
      report(Status.RUNNING, e.getMessage() + " Nothing was changed.");
    } catch (IOException e) {
      reportUnreadable(directory, e);
    }
  }

  private void ready(Path task) {
    TaskReturn.Outcome outcome;
    try {
      outcome = new TaskReturn(task).run();
    } catch (IOException e) {
      report(Status.FAILED, "Cannot ready " + task + ": " + e);
      return;
    }
    if (outcome == null) {
      return;
    }
    tasksReadied++;
    print("Kept PackTree's files of " + task + " in " + outcome.kept());
    for (ReturningStore store : outcome.stores()) {
      print("  " + store.directory() + " " + describe(store.fate()));
      storesLeftEmpty += store.fate() == Fate.EMPTY ? 1 : 0;
    }
    for (String neighbour : outcome.neighbours()) {
      print(
          "  RocksDB's store %s stays, and a copy is kept. Exactly-once may wipe it at the next start: without a changelog it then STARTS EMPTY."
              .formatted(neighbour));
    }
    out.flush();
  }

  private static String describe(Fate fate) {
    return switch (fate) {
      case RESTORED -> "gets what its changelog holds.";
      case RESTORED_FROM_SOURCE -> "gets what its input topic still holds.";
      case PARTLY_RESTORED -> "gets what its changelog holds, WHICH LACKS some of its entries.";
      case EMPTY -> "has no changelog, and STARTS EMPTY. The kept store is the only copy.";
      case SUPERSEDED -> "is on RocksDB already.";
      case SUPERSEDED_WITHOUT_RESTORE ->
          "is on RocksDB already, which may have STARTED EMPTY: no changelog has all its entries.";
    };
  }

  private void print(String line) {
    out.println(Escapes.message(line));
  }
}
