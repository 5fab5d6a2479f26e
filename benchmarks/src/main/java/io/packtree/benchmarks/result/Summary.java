package io.packtree.benchmarks.result;

import static io.packtree.benchmarks.result.Markdown.number;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One line for each workload, with a peer's figures as multiples of the baseline's. */
public record Summary(String peer, String baseline, String lz4, String zstandard) {
  private static final List<String> LABELS = List.of("Workload", "Speed");
  private static final List<String> FIGURES =
      List.of(
          "Just after the restore",
          "Bytes written",
          "Size",
          "Size against LZ4",
          "Size against Zstandard",
          "p99.9",
          "Slowest call",
          "Slowest call, ms");

  /** Empty if no workload was run by both the peer and the baseline. */
  public String toMarkdown(List<Table> tables) {
    String lines =
        tables.stream()
            .filter(table -> table.advantage(Rows.JUST_AFTER, peer, baseline).isPresent())
            .map(this::line)
            .collect(Collectors.joining());
    String title = peer + " as a multiple of " + baseline + ": below 1 is a loss";
    return lines.isEmpty() ? "" : Markdown.head(title, LABELS, FIGURES) + lines;
  }

  private String line(Table table) {
    OptionalDouble slowestMs = slowestCall(table, peer);
    return Markdown.line(
        List.of(table.title(), speeds(table)),
        Stream.of(
                table.advantage(Rows.JUST_AFTER, peer, baseline),
                table.advantage(Rows.WRITTEN, peer, baseline),
                table.advantage(Rows.SIZE, peer, baseline),
                table.advantage(Rows.SIZE, peer, lz4),
                table.advantage(Rows.SIZE, peer, zstandard),
                worstTail(table),
                Table.ratio(slowestCall(table, baseline), slowestMs),
                slowestMs)
            .map(Markdown::number));
  }

  private String speeds(Table table) {
    return table.rows().stream()
        .filter(row -> table.unit(row).equals("ns") && !row.equals(Rows.JUST_AFTER))
        .map(row -> row + " " + number(table.advantage(row, peer, baseline)))
        .collect(Collectors.joining("; "));
  }

  private OptionalDouble worstTail(Table table) {
    return rowsOfSingleCalls(table)
        .flatMapToDouble(row -> table.advantage(row, Rows.P999, peer, baseline).stream())
        .min();
  }

  private static OptionalDouble slowestCall(Table table, String peer) {
    return rowsOfSingleCalls(table)
        .flatMapToDouble(row -> table.value(row, Rows.SLOWEST_CALL, peer).stream())
        .max();
  }

  /** A call of a restore is a whole batch of records. */
  private static Stream<String> rowsOfSingleCalls(Table table) {
    return table.rows().stream().filter(row -> !row.startsWith(Rows.RESTORE));
  }
}
