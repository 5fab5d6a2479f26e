package io.packtree.query;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The first n of the entries that it is offered, and all that tie with the last of them. Better
 * ones may yet displace a great many ties, so it lets those go, and asks to be offered all again if
 * they stay.
 */
final class Ranking<N extends Number> {
  private static final int MOST_TIES_AT_FIRST = 1 << 14;

  private final int limit;
  private final Comparator<N> bestFirst;
  private final List<Ranked<N>> entries = new ArrayList<>();
  private @Nullable N last;
  private long sizeToTrim;
  private boolean hasLostTies;
  private boolean isLastKnown;

  Ranking(int limit, Comparator<N> bestFirst) {
    this.limit = limit;
    this.bestFirst = bestFirst;
    this.sizeToTrim = 2L * limit;
  }

  void offer(byte[] key, N number) {
    if (last == null || bestFirst.compare(number, last) < (hasLostTies ? 0 : 1)) {
      entries.add(new Ranked<>(Bytes.wrap(key), number));
      if (entries.size() >= sizeToTrim) {
        trim();
        dropTiesIfMany();
      }
    }
  }

  private void dropTiesIfMany() {
    if (!isLastKnown && entries.size() - limit > MOST_TIES_AT_FIRST) {
      entries.subList(limit, entries.size()).clear();
      hasLostTies = true;
    }
  }

  /** To be asked once all entries have been offered. */
  boolean needsAnotherRound() {
    trim();
    return hasLostTies;
  }

  void beginAnotherRound() {
    trim();
    entries.clear();
    hasLostTies = false;
    isLastKnown = true;
  }

  Ranking<N> offerAll(List<Ranked<N>> others) {
    entries.addAll(others);
    return this;
  }

  private void trim() {
    entries.sort(
        Comparator.<Ranked<N>, N>comparing(Ranked::number, bestFirst)
            .thenComparing(Ranked::keyBytes));
    if (entries.size() >= limit) {
      N nth = entries.get(limit - 1).number();
      entries.removeIf(entry -> bestFirst.compare(entry.number(), nth) > 0);
      hasLostTies &= last != null && bestFirst.compare(nth, last) == 0;
      last = nth;
    }
    sizeToTrim = 2L * entries.size();
  }

  List<Ranked<N>> result() {
    trim();
    return List.copyOf(entries);
  }
}
