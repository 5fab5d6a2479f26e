package io.packtree.cli;

import static java.util.stream.Collectors.joining;

import io.packtree.internal.database.Snapshot;
import io.packtree.internal.inspect.Census;
import io.packtree.internal.inspect.ReadOnlyDatabase;
import io.packtree.internal.leaf.BlockUsage;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import picocli.CommandLine.Command;

@Command(
    name = "stats",
    description = "Shows each store's offsets, height and codecs, and where its bytes go.")
final class Stats extends StoreCommand {
  Stats(PrintWriter out, PrintWriter err) {
    super(out, err);
  }

  @Override
  void inspect(String name, StoppedStore store) {
    // First what needs no page, so that a damaged store still shows its offsets.
    out.println(name);
    printCommit(store);
    ReadOnlyDatabase database = store.database();
    Census census = database.census();
    try (Snapshot snapshot = database.snapshot()) {
      row("entries", "%,d", snapshot.count());
    }
    row("height", "%d", census.height());
    row("pages", "%,d leaves, %,d branches", census.leaves(), census.branches());
    row("unmerged runs", "%d", database.runs());
    census.byKeyFormat().forEach(this::printCodec);
    if (census.longValues().rawBytes() > 0) {
      row(
          "value compression",
          "%.2f times: %,d bytes stored as %,d",
          1 / census.longValues().share(),
          census.longValues().rawBytes(),
          census.longValues().storedBytes());
    }
    printBytes(database.fileBytes(), census);
    out.println();
  }

  private void printCommit(StoppedStore store) {
    row("kind", "%s", Escapes.of(store.kind().toLowerCase(Locale.ROOT)));
    long timeMs = store.database().commit().timeMs();
    row("committed", "%s", timeMs == 0 ? "never" : Instant.ofEpochMilli(timeMs));
    row("closed cleanly", "%s", store.database().wasClosedCleanly() ? "yes" : "no");
    row("changelog offsets", "%s", describe(store.changelogOffsets()));
    row("position", "%s", describe(store.position()));
    if (store.streamTimeMs() >= 0) {
      row("stream time", "%s", Instant.ofEpochMilli(store.streamTimeMs()));
    }
  }

  /** Negative offsets are Streams' way to say "nothing yet". */
  private static String describe(Map<TopicPartition, Long> offsets) {
    String known =
        offsets.entrySet().stream()
            .filter(offset -> offset.getValue() >= 0)
            .map(offset -> Escapes.of(offset.getKey()) + " at " + offset.getValue())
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

  private void printBytes(long fileBytes, Census census) {
    Collection<BlockUsage> blocks = census.byKeyFormat().values();
    long keyBytes = blocks.stream().mapToLong(BlockUsage::keyBytes).sum();
    long valueBytes = blocks.stream().mapToLong(BlockUsage::valueBytes).sum();
    share("file", fileBytes, fileBytes);
    share("  keys", keyBytes, fileBytes);
    share("  values", valueBytes, fileBytes);
    share("  block headers", census.leafBytes() - keyBytes - valueBytes, fileBytes);
    share("  branches", census.branchBytes(), fileBytes);
    if (census.dictionaries() > 0) {
      share("  dictionaries", census.dictionaryBytes(), fileBytes);
    }
    long pageBytes = census.leafBytes() + census.branchBytes() + census.dictionaryBytes();
    share("  free and other", fileBytes - pageBytes, fileBytes);
  }

  private void share(String label, long bytes, long fileBytes) {
    row(label, "%,15d bytes %5.1f%%", bytes, 100.0 * bytes / fileBytes);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
  private void row(String label, String format, Object... values) {
    out.format("  %-19s%s%n", label, String.format(Locale.ROOT, format, values));
  }
}
