package io.packtree.benchmarks.result;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.stream.Collectors;

/** Measurements of the same work by several peers. */
public record Table(String title, List<Measurement> cells) {
  public static List<Table> of(List<Measurement> all) {
    return all.stream()
        .collect(Collectors.groupingBy(Measurement::table, LinkedHashMap::new, Collectors.toList()))
        .entrySet()
        .stream()
        .map(entry -> new Table(entry.getKey(), entry.getValue()))
        .toList();
  }

  public List<String> peers() {
    return cells.stream().map(Measurement::peer).distinct().toList();
  }

  public List<String> rows() {
    return cells.stream().map(Measurement::row).distinct().toList();
  }

  public String unit(String row) {
    return cells.stream().filter(cell -> cell.row().equals(row)).findAny().orElseThrow().unit();
  }

  public OptionalDouble value(String row, String peer) {
    return cells.stream()
        .filter(cell -> cell.row().equals(row) && cell.peer().equals(peer))
        .mapToDouble(Measurement::value)
        .findAny();
  }

  /** How many times better than the baseline a peer is. */
  public OptionalDouble advantage(String row, String peer, String baseline) {
    OptionalDouble own = value(row, peer);
    OptionalDouble other = value(row, baseline);
    return own.isPresent() && other.isPresent() && own.getAsDouble() > 0
        ? OptionalDouble.of(other.getAsDouble() / own.getAsDouble())
        : OptionalDouble.empty();
  }

  /** With a column for the first peer's advantage over the baseline, if that took part. */
  public String toMarkdown(String baseline) {
    List<String> peers = peers();
    boolean compared = peers.indexOf(baseline) > 0;
    StringBuilder text = new StringBuilder("### " + title + "\n\n| | " + String.join(" | ", peers));
    text.append(compared ? " | " + baseline + " / " + peers.get(0) : "").append(" |\n|---|");
    text.append("--:|".repeat(peers.size() + (compared ? 1 : 0))).append('\n');
    for (String row : rows()) {
      text.append("| ").append(row).append(", ").append(unit(row));
      peers.forEach(peer -> text.append(" | ").append(format(value(row, peer))));
      text.append(compared ? " | " + format(advantage(row, peers.get(0), baseline)) : "")
          .append(" |\n");
    }
    return text.toString();
  }

  private static String format(OptionalDouble cell) {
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
