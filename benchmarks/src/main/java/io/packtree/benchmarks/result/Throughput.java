package io.packtree.benchmarks.result;

import static io.packtree.benchmarks.result.Markdown.number;

import java.util.List;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The records a second of whole applications, one line each, and their geometric means. */
public record Throughput(String peer, String baseline, String ceiling) {
  /** Empty if no application was run by both the peer and the baseline. */
  public String toMarkdown(List<Table> tables) {
    List<Table> runs =
        tables.stream()
            .filter(
                table -> table.value(Rows.STATE, peer).isPresent() && gain(table, peer).isPresent())
            .toList();
    if (runs.isEmpty()) {
      return "";
    }
    List<String> columns =
        List.of("State over cache", peer, baseline, ceiling, "Gain", "Gain of " + ceiling);
    StringBuilder text = new StringBuilder(Markdown.head("Records a second", List.of(""), columns));
    runs.forEach(run -> text.append(meanOf(run.title(), List.of(run))));
    runs.stream()
        .collect(Collectors.groupingBy(Throughput::variant, TreeMap::new, Collectors.toList()))
        .forEach((variant, some) -> text.append(meanOf("Geometric mean" + variant, some)));
    return text.append(meanOf("Geometric mean of all " + runs.size(), runs)).toString();
  }

  /** The end of a title such as "NEXMark q3, exactly once", from its comma. */
  private static String variant(Table run) {
    return run.title().replaceFirst("^[^,]*", "");
  }

  private String meanOf(String label, List<Table> runs) {
    Stream<Function<Table, OptionalDouble>> figures =
        Stream.of(
            run -> Table.ratio(run.value(Rows.STATE, peer), run.value(Rows.CACHE, peer)),
            run -> rate(run, peer),
            run -> rate(run, baseline),
            run -> rate(run, ceiling),
            run -> gain(run, peer),
            run -> gain(run, ceiling));
    return Markdown.line(
        List.of(label),
        figures.map(figure -> number(geometricMean(runs.stream().map(figure).toList()))));
  }

  private static OptionalDouble rate(Table run, String store) {
    return Table.ratio(OptionalDouble.of(1e9), run.value(Rows.PROCESSING, store));
  }

  private OptionalDouble gain(Table run, String store) {
    return run.advantage(Rows.PROCESSING, store, baseline);
  }

  /** Empty if a figure is missing, since a mean of the others would not compare. */
  public static OptionalDouble geometricMean(List<OptionalDouble> figures) {
    if (figures.isEmpty() || figures.stream().anyMatch(OptionalDouble::isEmpty)) {
      return OptionalDouble.empty();
    }
    double logs = figures.stream().mapToDouble(figure -> Math.log(figure.getAsDouble())).sum();
    return OptionalDouble.of(Math.exp(logs / figures.size()));
  }
}
