package io.packtree.cli;

import io.packtree.cli.StoppedStore.Entry;
import io.packtree.internal.btree.KeyRange;
import java.io.PrintWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

@Command(
    name = "dump",
    description = {
      "Prints entries: the key, the times of a window, session or version, and the value.",
      "Bytes other than printable ASCII are written as \\xNN, and a backslash as \\\\."
    })
final class Dump extends StoreCommand {
  /** Asking whether the output still works flushes it. */
  private static final int ENTRIES_PER_FLUSH = 1024;

  /** Picocli would take a bare array for an option with many values. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  record Key(byte @Nullable [] bytes) {}

  static final class KeyParser implements ITypeConverter<Key> {
    @Override
    public Key convert(String text) {
      try {
        return new Key(Escapes.parse(text));
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }

  @Option(
      names = "--from",
      paramLabel = "KEY",
      converter = KeyParser.class,
      description = "The first key, written as in the output.")
  private Key from = new Key(null);

  @Option(
      names = "--to",
      paramLabel = "KEY",
      converter = KeyParser.class,
      description = "The last key, which is included.")
  private Key to = new Key(null);

  @Option(names = "--json", description = "Print JSON Lines instead of columns between tabs.")
  private boolean json;

  private long printed;

  Dump(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  @Override
  public Integer call() {
    byte[] first = from.bytes();
    byte[] last = to.bytes();
    if (first != null && last != null && Arrays.compareUnsigned(first, last) > 0) {
      tell(
          "--from is after --to. Keys are ordered as unsigned bytes, which puts negative numbers"
              + " after positive ones.");
      return Status.USAGE.code;
    }
    return super.call();
  }

  @Override
  void inspect(String name, StoppedStore store) {
    if (!json) {
      out.println("# " + name);
    }
    store.scan(
        KeyRange.closed(from.bytes(), to.bytes()),
        entry -> {
          if (json) {
            printJson(name, entry);
          } else {
            printColumns(entry);
          }
          return ++printed % ENTRIES_PER_FLUSH != 0 || !out.checkError();
        });
  }

  private void printColumns(Entry entry) {
    Escapes.write(entry.key(), out::print);
    entry.times().values().forEach(timeMs -> out.print("\t" + timeMs));
    out.print('\t');
    Escapes.write(entry.value(), out::print);
    out.println();
  }

  private void printJson(String store, Entry entry) {
    out.print("{\"store\":\"");
    printWithinQuotes(store);
    out.print("\",\"key\":\"");
    Escapes.write(entry.key(), this::printWithinQuotes);
    out.print('"');
    entry.times().forEach((name, timeMs) -> out.print(",\"" + name + "\":" + timeMs));
    out.print(",\"value\":\"");
    Escapes.write(entry.value(), this::printWithinQuotes);
    out.println("\"}");
  }

  /** Of printable ASCII, JSON escapes only these two. */
  private void printWithinQuotes(String printable) {
    out.print(printable.replace("\\", "\\\\").replace("\"", "\\\""));
  }
}
