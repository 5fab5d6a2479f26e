package io.packtree.benchmarks;

import io.packtree.benchmarks.result.Charts;
import io.packtree.benchmarks.result.Markdown;
import io.packtree.benchmarks.result.Measurement;
import io.packtree.benchmarks.result.Summary;
import io.packtree.benchmarks.result.Table;
import io.packtree.benchmarks.result.Throughput;
import io.packtree.benchmarks.store.Peer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes the tables and charts of all the figures that were collected. */
final class Report {
  private static final String BASELINE = Peer.ROCKSDB.label();
  private static final Summary SUMMARY =
      new Summary(
          Peer.PACKTREE.label(),
          BASELINE,
          Peer.ROCKSDB_LZ4.label(),
          Peer.ROCKSDB_ZSTANDARD.label());
  private static final Throughput THROUGHPUT =
      new Throughput(Peer.PACKTREE.label(), BASELINE, Peer.IN_MEMORY.label());

  private final List<Table> tables;

  /** Follows the order of the jobs, whichever ran first. */
  Report(List<Measurement> measurements, List<Job> jobs) {
    List<String> titles = jobs.stream().map(Job::table).toList();
    List<String> names = jobs.stream().map(Job::name).toList();
    List<String> peers = Stream.of(Peer.values()).map(Peer::label).toList();
    this.tables =
        Table.of(
            measurements.stream()
                .sorted(
                    Comparator.comparingInt((Measurement m) -> titles.indexOf(m.table()))
                        .thenComparingInt(m -> peers.indexOf(m.peer()))
                        .thenComparingInt(m -> names.indexOf(m.table() + ": " + m.peer())))
                .toList());
  }

  /** Returns the text of results.md. */
  String writeTo(Path directory) throws IOException {
    String results =
        join(
            Stream.concat(
                Stream.of(SUMMARY.toMarkdown(tables), THROUGHPUT.toMarkdown(tables)),
                tables.stream().map(table -> Markdown.figures(table, BASELINE))));
    Files.writeString(directory.resolve("results.md"), results);
    Files.writeString(
        directory.resolve("details.md"),
        join(tables.stream().map(table -> Markdown.details(table, BASELINE))));
    for (Table table : tables) {
      String chart = Plan.CHARTS.get(table.title());
      if (chart != null) {
        Charts.drawSpeedUps(table, BASELINE, directory.resolve(chart));
      }
    }
    Charts.drawGroups(
        "PackTree in a fresh JVM",
        Headline.of(tables),
        BASELINE,
        directory.resolve("headline.png"));
    return results;
  }

  private static String join(Stream<String> sections) {
    return sections.filter(section -> !section.isEmpty()).collect(Collectors.joining("\n"));
  }
}
