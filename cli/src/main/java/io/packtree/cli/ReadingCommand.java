package io.packtree.cli;

import io.packtree.internal.engine.file.DamagedFileException;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.file.StorageException;
import io.packtree.internal.engine.inspect.CheckpointCopy;
import io.packtree.internal.engine.inspect.ReadOnlyDatabase;
import io.packtree.internal.engine.inspect.ReplacedException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/**
 * Reads one checkpoint of each store. If a running application reuses its pages first, the command
 * starts over on a copy that nothing can change.
 */
abstract class ReadingCommand extends StoreCommand {
  @Option(
      names = "--copy",
      description =
          "Read a temporary copy of each store, which a running application cannot outrun.")
  private boolean alwaysCopies;

  @Option(
      names = "--temp-dir",
      paramLabel = "DIRECTORY",
      description = "Where such a copy goes. The default is ${DEFAULT-VALUE}.")
  private Path temporary = Path.of(System.getProperty("java.io.tmpdir"));

  ReadingCommand(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  /** May be called a second time for a store, after it has thrown. */
  abstract void inspect(Store store);

  /** Whether nothing has been printed of the present store that a newer checkpoint could change. */
  boolean canStartOver() {
    return true;
  }

  /** Called when {@link #inspect} has met real damage. */
  void salvage(Store store) {}

  @Override
  final void process(Path store) throws IOException {
    ReadOnlyDisk disk = new ReadOnlyDisk(store);
    if (alwaysCopies || !readInPlace(store, disk)) {
      readCopy(store, disk);
    }
    if (disk.hasTornHeader()) {
      tell(store + " has a torn copy of its header. Its next start repairs that.");
    }
    if (disk.wasReplaced()) {
      tell(
          store
              + " had its checkpoint replaced meanwhile by its running application. The result is"
              + " all from the one that was read.");
    }
  }

  private boolean readInPlace(Path store, ReadOnlyDisk disk) throws IOException {
    if (read(store, disk)) {
      return true;
    }
    String news = store + " had its checkpoint replaced by its running application";
    if (!canStartOver()) {
      throw new ReplacedException(
          news + ". What was printed is right, but incomplete. Add --copy to get all of it.");
    }
    tell(news + ". Starting over on a copy in " + temporary + ".");
    return false;
  }

  private void readCopy(Path store, ReadOnlyDisk disk) throws IOException {
    try (TemporaryDirectory scratch = newTemporaryDirectory()) {
      try (CheckpointCopy copy = new CheckpointCopy(scratch.path)) {
        copy.fillFrom(disk, bytes -> {});
      }
      if (!read(store, disk.copiedTo(scratch.path))) {
        throw new IOException("its copy in " + scratch.path + " was changed");
      }
    }
  }

  private TemporaryDirectory newTemporaryDirectory() {
    try {
      return new TemporaryDirectory(temporary, "packtree-");
    } catch (IOException e) {
      throw new StorageException("Cannot make a copy: " + e + ". Give another --temp-dir.", e);
    }
  }

  /** Returns false if a page had been reused. */
  private boolean read(Path directory, ReadOnlyDisk disk) throws IOException {
    try (ReadOnlyDatabase database = ReadOnlyDatabase.open(disk)) {
      Store store = Store.of(directory, database);
      Shortfall shortfall = new Shortfall(store, new ReadOnlyDisk(directory));
      try {
        inspect(store);
      } catch (DamagedFileException e) {
        if (!database.isDamage(e)) {
          return false;
        }
        salvage(store);
        throw e;
      }
      tellOf(shortfall);
      return true;
    }
  }
}
