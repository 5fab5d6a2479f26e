package io.packtree.benchmarks.result;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;

/** Measurements of the same work by several peers. Of two for the same cell, the later counts. */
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
    return cells.stream()
        .filter(cell -> cell.row().equals(row) && cell.detail().isEmpty())
        .findAny()
        .orElseThrow()
        .unit();
  }

  public OptionalDouble value(String row, String peer) {
    return value(row, "", peer);
  }

  public OptionalDouble value(String row, String detail, String peer) {
    return cells.stream()
        .filter(
            cell ->
                cell.row().equals(row) && cell.detail().equals(detail) && cell.peer().equals(peer))
        .mapToDouble(Measurement::value)
        .reduce((earlier, later) -> later);
  }

  /** How many times better than the baseline a peer is. */
  public OptionalDouble advantage(String row, String peer, String baseline) {
    return advantage(row, "", peer, baseline);
  }

  public OptionalDouble advantage(String row, String detail, String peer, String baseline) {
    return ratio(value(row, detail, baseline), value(row, detail, peer));
  }

  static OptionalDouble ratio(OptionalDouble dividend, OptionalDouble divisor) {
    return dividend.isPresent() && divisor.isPresent() && divisor.getAsDouble() > 0
        ? OptionalDouble.of(dividend.getAsDouble() / divisor.getAsDouble())
        : OptionalDouble.empty();
  }
}
