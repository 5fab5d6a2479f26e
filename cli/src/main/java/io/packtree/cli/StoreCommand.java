package io.packtree.cli;

import io.packtree.internal.file.DamagedFileException;
import io.packtree.internal.file.LockedException;
import io.packtree.internal.file.ReadOnlyDisk;
import io.packtree.internal.file.StorageException;
import io.packtree.internal.inspect.ReadOnlyDatabase;
import java.io.Closeable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Parameters;

/** Does something with each store under a directory, and goes on after one that fails. */
abstract class StoreCommand implements Callable<Integer> {
  private static final String DAMAGE_REMEDY =
      " Delete the store's directory to rebuild it from its changelog. If it has none, dump what"
          + " can still be read first.";

  final PrintWriter out;
  private final PrintWriter err;
  private int status = Status.OK.code;

  @Parameters(
      paramLabel = "DIRECTORY",
      description = "An application's state directory, a task's directory or one store's.")
  private Path directory = Path.of("");

  StoreCommand(PrintWriter out, PrintWriter err) {
    this.out = out;
    this.err = err;
  }

  /** The name is the store's path, safe to print. */
  abstract void inspect(String name, StoppedStore store);

  /** Called for each store that was found, whatever has come of it. */
  void finished(String name, Status outcome, int number, int total) {}

  @Override
  public Integer call() {
    List<Path> stores = findStores();
    for (int i = 0; i < stores.size() && !out.checkError(); i++) {
      String name = Escapes.of(stores.get(i));
      finished(name, tryToInspect(name, stores.get(i)), i + 1, stores.size());
    }
    if (out.checkError()) {
      report(Status.FAILED, "The output is incomplete: its pipe was closed or its disk is full.");
    }
    return status;
  }

  private List<Path> findStores() {
    if (!Files.isDirectory(directory)) {
      reportNoStore(Files.exists(directory) ? "is not a directory" : "does not exist");
      return List.of();
    }
    StoreFinder finder = new StoreFinder(directory, this::reportUnreadable);
    if (finder.stores().isEmpty() && status == Status.OK.code) {
      reportNoStore(
          finder.sawRocksDb()
              ? "holds RocksDB's state and no PackTree store"
              : "holds no PackTree store");
    }
    return finder.stores();
  }

  private Status tryToInspect(String name, Path path) {
    ReadOnlyDisk disk = new ReadOnlyDisk(path);
    try (Closeable unused = disk.lock();
        ReadOnlyDatabase database = new ReadOnlyDatabase(disk)) {
      if (disk.headerNeedsRepair()) {
        tell(name + " has a torn or outdated copy of its header. Its next start repairs that.");
      }
      inspect(name, new StoppedStore(database));
      return disk.isMarkedAsDamaged()
          ? report(
              Status.DAMAGED,
              name + " is marked as damaged: its application found bad bytes." + DAMAGE_REMEDY)
          : Status.OK;
    } catch (LockedException e) {
      return report(Status.LOCKED, name + " is locked by a running application. Stop that first.");
    } catch (DamagedFileException e) {
      return report(Status.DAMAGED, Escapes.of(e.getMessage()) + DAMAGE_REMEDY);
    } catch (StorageException e) {
      return report(Status.FAILED, Escapes.of(e.getMessage()));
    } catch (IOException | RuntimeException e) {
      return reportUnreadable(path, e);
    }
  }

  private void reportNoStore(String finding) {
    report(
        Status.NO_STORE,
        "%s %s. Give <state.dir>/<application.id>, or a task's or a store's directory in it."
            .formatted(Escapes.of(directory), finding));
  }

  private Status reportUnreadable(Path path, Exception cause) {
    return report(Status.FAILED, Escapes.of("Cannot read " + path + ": " + cause));
  }

  private Status report(Status outcome, String message) {
    tell(message);
    status = Math.max(status, outcome.code);
    return outcome;
  }

  /** Writes a line for the operator, apart from the results. */
  final void tell(String message) {
    out.flush();
    err.println(message);
  }
}
