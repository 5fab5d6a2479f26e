package io.packtree.examples.demo;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The total of each id, in units of ten to the power of minus {@code decimals}. */
record Totals(Map<Long, Long> byId, int decimals) {
  private static final int LARGEST_SHOWN = 3;

  /** Describes the lowest id for which {@code answer} has another total, if there is one. */
  Optional<String> firstDifference(Map<Long, Long> answer) {
    return Stream.concat(byId.keySet().stream(), answer.keySet().stream())
        .filter(id -> !Objects.equals(byId.get(id), answer.get(id)))
        .min(Comparator.naturalOrder())
        .map(id -> "id %s has %s instead of %s".formatted(id, show(answer, id), show(byId, id)));
  }

  /** Returns the number of ids, the grand total and the largest totals, a line each. */
  String summary() {
    BigDecimal grandTotal =
        byId.values().stream().map(BigDecimal::valueOf).reduce(BigDecimal.ZERO, BigDecimal::add);
    String largest =
        byId.entrySet().stream()
            .sorted(
                Map.Entry.<Long, Long>comparingByValue()
                    .reversed()
                    .thenComparing(Map.Entry.comparingByKey()))
            .limit(LARGEST_SHOWN)
            .map(entry -> "id " + entry.getKey() + ": " + show(byId, entry.getKey()))
            .collect(joining("; "));
    return String.format(
        Locale.ROOT,
        "  ids      %,d%n  total    %s%n  largest  %s%n",
        byId.size(),
        show(grandTotal),
        largest);
  }

  private String show(Map<Long, Long> totals, long id) {
    Long units = totals.get(id);
    return units == null ? "no total" : show(BigDecimal.valueOf(units));
  }

  private String show(BigDecimal units) {
    return String.format(Locale.ROOT, "%,." + decimals + "f", units.movePointLeft(decimals));
  }
}
