package io.packtree.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine.Command;

@Command(name = "verify", description = "Reads every page, and checks checksums and structure.")
final class Verify extends ReadingCommand {
  /** Smaller stores are done before anyone wonders. */
  private static final long BYTES_WORTH_PROGRESS = 16 << 20;

  private int tenthsShown;

  Verify(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  @Override
  void inspect(Store store) {
    Path name = store.directory();
    boolean large = store.database().fileBytes() >= BYTES_WORTH_PROGRESS;
    tenthsShown = 0;
    store.database().check(large ? share -> showProgress(name, share) : share -> {});
  }

  private void showProgress(Path name, double share) {
    int tenths = (int) (10 * share);
    if (tenths > tenthsShown) {
      tenthsShown = tenths;
      tell(name + ": " + 10 * tenths + "%");
    }
  }

  @Override
  void finished(Path store, Status outcome, int number, int total) {
    String word = outcome.name().toLowerCase(Locale.ROOT);
    out.println("[" + number + "/" + total + "] " + word + " " + Escapes.message(store));
  }
}
