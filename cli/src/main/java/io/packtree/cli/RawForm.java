package io.packtree.cli;

import java.io.PrintWriter;

/** Stored bytes in ASCII, and times as numbers. Scripts rely on every byte of it. */
final class RawForm implements Form {
  private final String name;

  RawForm(Store store) {
    name = Escapes.ascii(store.directory());
  }

  @Override
  public void printHeading(PrintWriter out) {
    out.println("# " + name);
  }

  @Override
  public void printColumns(Entry entry, PrintWriter out) {
    Escapes.write(entry.key(), out::print);
    entry.times().values().forEach(timeMs -> out.print("\t" + timeMs));
    out.print('\t');
    Escapes.write(entry.value(), out::print);
    out.println();
  }

  @Override
  public void printJson(Entry entry, PrintWriter out) {
    out.print("{\"store\":\"" + withinQuotes(name) + "\",\"key\":\"");
    Escapes.write(entry.key(), piece -> out.print(withinQuotes(piece)));
    out.print('"');
    entry.times().forEach((time, timeMs) -> out.print(",\"" + time + "\":" + timeMs));
    out.print(",\"value\":\"");
    Escapes.write(entry.value(), piece -> out.print(withinQuotes(piece)));
    out.println("\"}");
  }

  /** Of printable ASCII, JSON escapes only these two. */
  private static String withinQuotes(String printable) {
    return printable.replace("\\", "\\\\").replace("\"", "\\\"");
  }
}
