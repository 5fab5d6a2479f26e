package io.packtree.cli;

import java.io.PrintWriter;

/** A way to print the entries of one store. */
interface Form {
  void printHeading(PrintWriter out);

  void printColumns(Entry entry, PrintWriter out);

  void printJson(Entry entry, PrintWriter out);
}
