package io.packtree.cli;

import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.inspect.ReplacedException;
import io.packtree.internal.kafka.directory.StoreDirectory;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Does something with each store under a directory, and goes on after one that fails. */
abstract class StoreCommand extends Subcommand {
  private static final String DAMAGE_REMEDY =
      " Delete the store's directory to rebuild it from its changelog. If it has none, put a backup"
          + " in its place, or dump what can still be read first.";

  /** A store that is starting has a directory a sync or two before it has a file. */
  private static final int FILE_WAITS = 10;

  private static final long FILE_WAIT_MS = 25;

  private final Set<String> advice = new LinkedHashSet<>();
  private boolean sawRocksDb;

  @Parameters(
      index = "0",
      paramLabel = "DIRECTORY",
      description = "An application's state directory, a task's directory or one store's.")
  Path directory = Path.of("");

  @Option(names = "--store", paramLabel = "NAME", description = "Only the stores of this name.")
  private @Nullable String storeName;

  StoreCommand(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  abstract void process(Path store) throws IOException;

  /** Called for each store that was found, whatever has come of it. */
  void finished(Path store, Status outcome, int number, int total) {}

  @Override
  void run() {
    processAll(findStores());
  }

  final List<Path> findStores() {
    if (!Files.isDirectory(directory)) {
      reportNoStore(Files.exists(directory) ? "is not a directory" : "does not exist");
      return List.of();
    }
    StoreFinder finder = new StoreFinder(directory, new Directories(this::reportUnreadable));
    if (finder.sawKeptTasks()) {
      tell("Passing over what to-rocksdb has kept. To read a <task>.kept1, give its directory.");
    }
    String name = storeName;
    List<Path> stores =
        finder.stores().stream()
            .filter(store -> name == null || StoreFinder.isNamed(store, name))
            .toList();
    if (stores.isEmpty() && !hasFailed()) {
      reportNoStore(
          (finder.sawRocksDb() ? "holds RocksDB's state and no" : "holds no")
              + " PackTree store"
              + (name == null ? "" : " named " + name));
    }
    sawRocksDb = finder.sawRocksDb();
    return stores;
  }

  /** Whether {@link #findStores} came across one that is not PackTree's. */
  final boolean sawRocksDb() {
    return sawRocksDb;
  }

  final void processAll(List<Path> stores) {
    for (int i = 0; i < stores.size() && !out.checkError(); i++) {
      finished(stores.get(i), tryToProcess(stores.get(i)), i + 1, stores.size());
    }
    advice.forEach(this::tell);
  }

  private Status tryToProcess(Path store) {
    if (Files.exists(store.resolve(StoreDirectory.TAKEOVER_MARK))) {
      return report(
          Status.FAILED,
          store + " has not finished taking over RocksDB's state. Let its application do that.");
    }
    try {
      awaitFile(store);
      process(store);
      return new ReadOnlyDisk(store).isMarkedAsDamaged()
          ? report(
              Status.DAMAGED,
              store + " is marked as damaged: its application found bad bytes." + DAMAGE_REMEDY)
          : Status.OK;
    } catch (ReplacedException e) {
      return report(Status.REPLACED, e.getMessage());
    } catch (DamagedFileException e) {
      return Files.notExists(store)
          ? report(Status.REPLACED, store + " was removed while it was being read.")
          : report(Status.DAMAGED, e.getMessage() + DAMAGE_REMEDY);
    } catch (StorageException e) {
      return report(Status.FAILED, e.getMessage());
    } catch (IOException | RuntimeException e) {
      return reportUnreadable(store, e);
    } catch (OutOfMemoryError e) {
      return report(Status.FAILED, store + " needs a larger heap. Set JAVA_OPTS=-Xmx2g, or more.");
    }
  }

  private static void awaitFile(Path store) {
    try {
      for (int i = 0; i < FILE_WAITS && !ReadOnlyDisk.holdsData(store); i++) {
        Thread.sleep(FILE_WAIT_MS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void reportNoStore(String finding) {
    report(
        Status.NO_STORE,
        "%s %s. Give <state.dir>/<application.id>, or a task's or a store's directory in it."
            .formatted(directory, finding));
  }

  /** Many stores share a cause, so that is told once, after them all. */
  final void tellOf(Shortfall shortfall) {
    String finding = shortfall.finding();
    if (finding != null) {
      tell(finding);
    }
    if (shortfall.isSerious()) {
      advice.add(shortfall.advice());
    }
  }
}
