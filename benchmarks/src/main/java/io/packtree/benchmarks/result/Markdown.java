package io.packtree.benchmarks.result;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;

/** Tables as Markdown. The gain is the baseline's figure over the first peer's. */
public final class Markdown {
  private static final String GAIN = "Gain";

  private Markdown() {}

  /** Each row's own figure, with a column for each peer. */
  public static String figures(Table table, String baseline) {
    List<String> columns = peersAndGain(table, baseline);
    StringBuilder text = new StringBuilder(head(table.title(), List.of(""), columns));
    for (String row : table.rows()) {
      text.append(
          line(
              List.of(row + ", " + table.unit(row)),
              columns.stream().map(peer -> cell(table, row, "", peer, baseline))));
    }
    return text.toString();
  }

  /** The rows that have details, with a line for each peer. Empty if there are none. */
  public static String details(Table table, String baseline) {
    List<Measurement> cells = table.cells().stream().filter(m -> !m.detail().isEmpty()).toList();
    if (cells.isEmpty()) {
      return "";
    }
    Map<String, String> headings = new LinkedHashMap<>(Map.of("", "time, ns"));
    cells.forEach(m -> headings.putIfAbsent(m.detail(), m.detail() + ", " + m.unit()));
    StringBuilder text =
        new StringBuilder(head(table.title(), List.of("", ""), List.copyOf(headings.values())));
    for (String row : cells.stream().map(Measurement::row).distinct().toList()) {
      String label = row;
      for (String peer : peersAndGain(table, baseline)) {
        Function<String, String> cell = detail -> cell(table, row, detail, peer, baseline);
        text.append(line(List.of(label, peer), headings.keySet().stream().map(cell)));
        label = "";
      }
    }
    return text.toString();
  }

  private static List<String> peersAndGain(Table table, String baseline) {
    List<String> names = new ArrayList<>(table.peers());
    if (names.indexOf(baseline) > 0) {
      names.add(GAIN);
    }
    return names;
  }

  private static String cell(Table table, String row, String detail, String peer, String baseline) {
    return number(
        peer.equals(GAIN)
            ? table.advantage(row, detail, table.peers().get(0), baseline)
            : table.value(row, detail, peer));
  }

  static String head(String title, List<String> labels, List<String> figures) {
    return "### "
        + title
        + "\n\n"
        + line(labels, figures.stream())
        + "|"
        + "---|".repeat(labels.size())
        + "--:|".repeat(figures.size())
        + "\n";
  }

  static String line(List<String> labels, Stream<String> figures) {
    return "| " + String.join(" | ", Stream.concat(labels.stream(), figures).toList()) + " |\n";
  }

  static String number(OptionalDouble cell) {
    if (cell.isEmpty()) {
      return "";
    }
    double value = cell.getAsDouble();
    return String.format(
        Locale.ROOT,
        value >= 100 || value == 0 ? "%,.0f" : value >= 10 ? "%.1f" : value >= 1 ? "%.2f" : "%.3f",
        value);
  }
}
