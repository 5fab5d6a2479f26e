package io.packtree.benchmarks;

import io.packtree.benchmarks.result.Charts.Bar;
import io.packtree.benchmarks.result.Rows;
import io.packtree.benchmarks.result.Table;
import io.packtree.benchmarks.result.Throughput;
import io.packtree.benchmarks.store.Peer;
import java.util.ArrayList;
import java.util.List;

/** Picks the figures of the README's chart: counts, real records and whole applications. */
final class Headline {
  private final List<Table> tables;
  private final List<Bar> bars = new ArrayList<>();

  private Headline(List<Table> tables) {
    this.tables = tables;
  }

  /** Leaves out what was not measured. */
  static List<Bar> of(List<Table> tables) {
    Headline headline = new Headline(tables);
    String counts = "4M counts";
    headline.add(counts, "get", Plan.COUNTS, "random get");
    headline.add(counts, "get + put", Plan.COUNTS, "get + put of a random key");
    headline.add(counts, "scan", Plan.COUNTS, "scan");
    headline.add(counts, "restore", Plan.COUNTS, "restore, shuffled");
    for (String row : List.of("get", "get + put", "scan", Rows.RESTORE)) {
      headline.add("JSON of 220 bytes", row, "Records, table of flights", row);
    }
    for (String row : List.of("get", "get + put", "scan", Rows.RESTORE)) {
      headline.add("JSON of 1.8 KB", row, "Records, table of artworks", row);
    }
    headline.add("NEXMark", "at least once", "NEXMark .*, at least once", Rows.PROCESSING);
    headline.add("NEXMark", "exactly once", "NEXMark .*, exactly once", Rows.PROCESSING);
    headline.add("NEXMark", "restore", "NEXMark .*", Rows.RESTORE);
    return headline.bars;
  }

  /** The geometric mean of a row's gain, over the tables whose titles match. */
  private void add(String group, String label, String titles, String row) {
    Throughput.geometricMean(
            tables.stream()
                .filter(table -> table.title().matches(titles))
                .map(table -> table.advantage(row, Peer.PACKTREE.label(), Peer.ROCKSDB.label()))
                .toList())
        .ifPresent(times -> bars.add(new Bar(group, label, times)));
  }
}
