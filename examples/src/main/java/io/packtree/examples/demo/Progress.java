package io.packtree.examples.demo;

import java.io.PrintWriter;
import java.util.Locale;

/** Shows one line a step, which grows as the step goes on. It reads well in a log too. */
final class Progress {
  private static final int SHOWN_EVERY_PERCENT = 20;

  private final PrintWriter out;
  private long startNanos;
  private long shownPercent;

  Progress(PrintWriter out) {
    this.out = out;
  }

  void begin(String step) {
    startNanos = System.nanoTime();
    shownPercent = 0;
    print(step + " ...");
  }

  void advance(long done, long total) {
    long percent = 100 * done / total;
    if (percent >= shownPercent + SHOWN_EVERY_PERCENT && percent < 100) {
      shownPercent = percent;
      print(" " + percent + "%");
    }
  }

  void end() {
    print(String.format(Locale.ROOT, " done in %.0f s%n", (System.nanoTime() - startNanos) / 1e9));
  }

  private void print(String text) {
    out.print(text);
    out.flush();
  }
}
