package io.packtree.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Prints the entries of each store that match the arguments. */
abstract class EntryCommand extends ReadingCommand {
  /** Asking whether the output still works flushes it. */
  private static final int ENTRIES_PER_FLUSH = 1024;

  @Option(
      names = "--key",
      paramLabel = "TYPE",
      description = "The type of the keys, also in arguments: ${COMPLETION-CANDIDATES}.")
  @Nullable Type keyType;

  @Option(names = "--value", paramLabel = "TYPE", description = "The type of the values.")
  @Nullable Type valueType;

  @Option(
      names = "--since",
      paramLabel = "TIME",
      converter = Times.class,
      description = "The earliest time: 2026-03-01, 2026-03-01T12:30 (UTC) or epoch milliseconds.")
  private long sinceMs = Long.MIN_VALUE;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      converter = Times.class,
      description = "The first time that is too late.")
  private long untilMs = Long.MAX_VALUE;

  @Option(names = "--limit", paramLabel = "N", description = "At most N entries of each store.")
  private long limit = Long.MAX_VALUE;

  @Option(names = "--json", description = "Print JSON Lines instead of columns between tabs.")
  private boolean json;

  private long printedInAll;
  private boolean aStoreSuited;

  // Of the present store.
  private long printed;
  private boolean hasHeading;

  EntryCommand(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  /**
   * The keys that the arguments ask for, if they are of this type.
   *
   * @throws IllegalArgumentException which says why they cannot be
   */
  abstract Keys keys(Type type, boolean uuidsAreText);

  boolean isRaw() {
    return false;
  }

  /** Whether a store gets its heading even without an entry. */
  boolean listsEveryStore() {
    return true;
  }

  /** Called if all went well, and no store had an entry to print. */
  void foundNothing() {}

  @Override
  final void run() {
    String mistake = findMistake();
    if (mistake != null) {
      report(Status.USAGE, mistake);
      return;
    }
    super.run();
    if (!hasFailed() && !aStoreSuited) {
      report(Status.USAGE, "The arguments suit none of the stores.");
    } else if (!hasFailed() && printedInAll == 0) {
      foundNothing();
    }
  }

  private @Nullable String findMistake() {
    if (limit < 1) {
      return "--limit must be at least 1.";
    }
    if (sinceMs >= untilMs) {
      return "--since must be before --until, which is not included.";
    }
    try {
      if (isRaw() || keyType != null) {
        keys(keyType == null ? Type.STRING : keyType, false);
      }
      return null;
    } catch (IllegalArgumentException e) {
      return e.getMessage() + ".";
    }
  }

  private boolean hasPeriod() {
    return sinceMs != Long.MIN_VALUE || untilMs != Long.MAX_VALUE;
  }

  @Override
  final void inspect(Store store) {
    if (hasPeriod() && !store.kind().hasTime() && store.database().commit().exists()) {
      tell("Skipping " + store.directory() + ": it keeps no times for --since and --until.");
    } else if (isRaw()) {
      print(store, keys(Type.STRING, false), new RawForm(store));
    } else {
      printReadably(store);
    }
  }

  private void printReadably(Store store) {
    // With both types given, damage among the first entries does not hide the others.
    GuessedTypes sample =
        keyType != null && keyType != Type.UUID && valueType != null
            ? new GuessedTypes(keyType, valueType)
            : GuessedTypes.of(store);
    Type type = keyType == null ? sample.keys() : keyType;
    Keys keys;
    try {
      keys = keys(type, sample.keys() == Type.STRING);
    } catch (IllegalArgumentException e) {
      tell(
          "Skipping %s: its keys look like type %s, and %s. If they are not, add --key."
              .formatted(store.directory(), type, e.getMessage()));
      return;
    }
    print(
        store,
        keys,
        new ReadableForm(store, type, valueType == null ? sample.values() : valueType));
  }

  private void print(Store store, Keys keys, Form form) {
    aStoreSuited = true;
    if (isRaw()) {
      printHeading(form);
    }
    store.scan(
        keys,
        entry ->
            (hasPeriod() && !store.kind().isDuring(entry, sinceMs, untilMs))
                || print(store, entry, form));
    // Not before, since a readable heading names a checkpoint that may yet be given up.
    if (listsEveryStore()) {
      printHeading(form);
    }
  }

  /** Returns whether to go on. */
  private boolean print(Store store, Entry entry, Form form) {

    printHeading(form);
    if (json) {
      form.printJson(entry, out);
    } else {
      form.printColumns(entry, out);
    }
    printedInAll++;
    if (++printed == limit) {
      // To find out whether there are more could take a scan of the whole store.
      tell("Stopped at --limit " + limit + " in " + store.directory() + ".");
      return false;
    }
    return printed % ENTRIES_PER_FLUSH != 0 || !out.checkError();
  }

  private void printHeading(Form form) {
    if (!json && !hasHeading) {
      form.printHeading(out);
    }
    hasHeading = true;
  }

  @Override
  final boolean canStartOver() {
    return printed == 0;
  }

  @Override
  final void finished(Path store, Status outcome, int number, int total) {
    printed = 0;
    hasHeading = false;
  }
}
