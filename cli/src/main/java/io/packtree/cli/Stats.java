package io.packtree.cli;

import static java.util.stream.Collectors.joining;

import io.packtree.internal.engine.inspect.Census;
import io.packtree.internal.engine.leaf.BlockUsage;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "stats",
    description = "Shows each store's offsets, height and codecs, and where its bytes go.")
final class Stats extends ReadingCommand {
  @Option(names = "--json", description = "Print a JSON object for each store, one a line.")
  private boolean json;

  Stats(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  @Override
  void inspect(Store store) {
    print(store, Figures.of(store));
  }

  /** The offsets need no page. */
  @Override
  void salvage(Store store) {
    print(store, null);
  }

  private void print(Store store, @Nullable Figures figures) {
    if (json) {
      out.println(StatsJson.of(store, figures));
      return;
    }
    out.println(Escapes.message(store.directory()));
    printCommit(store);
    if (figures != null) {
      printPages(store, figures);
      printBytes(figures);
    }
    out.println();
  }

  private void printPages(Store store, Figures figures) {
    Census census = figures.census();
    row("entries", "%,d", figures.entries());
    row("height", "%d", census.height());
    row("pages", "%,d leaves, %,d branches", census.leaves(), census.branches());
    row("unmerged runs", "%d", store.database().runs());
    census.byKeyFormat().forEach(this::printCodec);
    if (census.longValues().rawBytes() > 0) {
      row(
          "value compression",
          "%.2f times: %,d bytes stored as %,d",
          1 / census.longValues().share(),
          census.longValues().rawBytes(),
          census.longValues().storedBytes());
    }
  }

  private void printCommit(Store store) {
    row("kind", "%s", store.kindName());
    row("committed", "%s", Objects.requireNonNullElse(store.commitTime(), "never"));
    row("closed cleanly", "%s", store.database().wasClosedCleanly() ? "yes" : "no");
    row("changelog offsets", "%s", describe(store.metadata().offsets()));
    row("position", "%s", describe(store.metadata().position()));
    if (store.metadata().streamTimeMs() >= 0) {
      row("stream time", "%s", Instant.ofEpochMilli(store.metadata().streamTimeMs()));
    }
  }

  /** Negative offsets are Streams' way to say "nothing yet". */
  static boolean isKnown(Map.Entry<TopicPartition, Long> offset) {
    return offset.getValue() >= 0;
  }

  private static String describe(Map<TopicPartition, Long> offsets) {
    String known =
        offsets.entrySet().stream()
            .filter(Stats::isKnown)
            .map(offset -> offset.getKey() + " at " + offset.getValue())
            .sorted()
            .collect(joining(", "));
    return known.isEmpty() ? "none" : known;
  }

  private void printCodec(String codec, BlockUsage usage) {
    row(
        "codec",
        "%s: %,d keys in %,d blocks, %.2f bytes a key",
        codec,
        usage.entries(),
        usage.blocks(),
        (double) usage.keyBytes() / usage.entries());
  }

  private void printBytes(Figures figures) {
    share("file", figures.fileBytes(), figures.fileBytes());
    figures.bytesByUse().forEach((use, bytes) -> share("  " + use, bytes, figures.fileBytes()));
  }

  private void share(String label, long bytes, long fileBytes) {
    row(label, "%,15d bytes %5.1f%%", bytes, 100.0 * bytes / fileBytes);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
  private void row(String label, String format, Object... values) {
    out.format("  %-19s%s%n", label, Escapes.message(String.format(Locale.ROOT, format, values)));
  }
}
