package io.packtree.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Keeps results apart from notes, and exits with the highest status that was reported. */
abstract class Subcommand implements Callable<Integer> {
  final PrintWriter out;
  private final PrintWriter err;
  private Status status = Status.OK;

  Subcommand(PrintWriter out, PrintWriter err) {
    this.out = out;
    this.err = err;
  }

  abstract void run();

  @Override
  public final Integer call() {
    run();
    if (out.checkError()) {
      report(Status.FAILED, "The output is incomplete: its pipe was closed or its disk is full.");
    }
    return status.code;
  }

  final boolean hasFailed() {
    return status != Status.OK;
  }

  final Status reportUnreadable(Path path, Exception cause) {
    return report(Status.FAILED, "Cannot read " + path + ": " + cause);
  }

  final Status report(Status outcome, @Nullable String message) {
    tell(message);
    status = outcome.code > status.code ? outcome : status;
    return outcome;
  }

  /** Writes a line for the operator, apart from the results. */
  final void tell(@Nullable String message) {
    out.flush();
    err.println(Escapes.message(message));
  }
}
