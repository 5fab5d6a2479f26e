package io.packtree.internal.kafka.takeover;

import io.packtree.internal.kafka.rocksdb.Fit;
import io.packtree.internal.kafka.rocksdb.Segment;
import io.packtree.internal.kafka.rocksdb.UnreadableException;
import io.packtree.internal.kafka.spec.ValueFormat;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Works out what kind of store RocksDB's rows are from, and knows nothing of the store that asks.
 * Every row is held against every layout and format that Streams writes, and one row that does not
 * fit rules a candidate out.
 *
 * <p>That can leave several: any row fits a key-value store, and almost any number is a time in the
 * first segment. One of them is then taken only if the rows {@linkplain Fit fit} it better than all
 * others.
 */
final class Survey {
  private final List<Candidate> candidates = new ArrayList<>();
  private long rows;

  private final class Candidate {
    final RocksDbLayout layout;
    final Map<Family, ValueFormat> formats;
    final Map<Family, ValueFormat> formatsSeen = new EnumMap<>(Family.class);
    long tellingRows;
    boolean hasOddRows;
    boolean hasEntries;
    boolean hasIndex;
    boolean hasEarlyWindows;
    boolean hasDuplicates;

    Candidate(RocksDbLayout layout, Map<Family, ValueFormat> formats) {
      this.layout = layout;
      this.formats = formats;
    }

    boolean admits(Segment segment, Family family, byte[] row, byte[] value) {
      ValueFormat format = formats.get(family);
      Fit fit = format == null ? Fit.NO : layout.fit(segment, row, value, format);
      if (fit == Fit.NO) {
        return false;
      }
      tellingRows += fit == Fit.TELLING ? 1 : 0;
      hasOddRows |= fit == Fit.ODD;
      hasDuplicates |= layout.isDuplicate(row);
      hasIndex |= layout.isIndex(row);
      hasEarlyWindows |= layout.isEarlyWindow(row);
      if (!layout.isIndex(row)) {
        hasEntries = true;
        formatsSeen.put(family, format);
      }
      return true;
    }

    /** An index makes up half of the rows, and alone it tells nothing. */
    Fit fit() {
      if (hasEntries && 2 * tellingRows >= rows) {
        return hasOddRows ? Fit.YES : Fit.TELLING;
      }
      return hasOddRows ? Fit.ODD : Fit.YES;
    }

    /** The DSL never leaves out the index of sessions. */
    boolean isPlausible() {
      return fit() != Fit.ODD && (hasIndex || layout != RocksDbLayout.SESSIONS_BY_TIME);
    }

    /** An index, a list of versions, or a large time in both key and value, is no coincidence. */
    boolean isProven() {
      return fit() == Fit.TELLING && (hasIndex || !hasEarlyWindows);
    }

    RocksDbKind kind() {
      return new RocksDbKind(layout, hasDuplicates, formatsSeen);
    }
  }

  Survey(boolean isSegmented) {
    for (RocksDbLayout layout : RocksDbLayout.values()) {
      if (layout.counterpart.hasWindows() == isSegmented) {
        layout.formatsByFamily().forEach(formats -> candidates.add(new Candidate(layout, formats)));
      }
    }
  }

  void add(Segment segment, Family family, byte[] row, byte[] value) throws UnreadableException {
    rows++;
    candidates.removeIf(candidate -> !candidate.admits(segment, family, row, value));
    if (candidates.isEmpty()) {
      throw new UnreadableException("RocksDB's rows do not all fit one kind of store");
    }
  }

  boolean hasRows() {
    return rows > 0;
  }

  /** Whether the conclusion won only on points, over a kind that reads every row well too. */
  boolean hasRunnerUp() {
    List<Candidate> plausible = candidates.stream().filter(Candidate::isPlausible).toList();
    return hasRows()
        && plausible.stream().map(Candidate::kind).distinct().count() > 1
        && plausible.stream().noneMatch(Candidate::isProven);
  }

  /** Throws if no kind fits the rows best. */
  RocksDbKind conclusion() throws UnreadableException {
    Fit best = candidates.stream().map(Candidate::fit).max(Comparator.naturalOrder()).orElseThrow();
    List<RocksDbKind> kinds =
        candidates.stream()
            .filter(candidate -> candidate.fit() == best)
            .map(Candidate::kind)
            .distinct()
            .toList();
    if (kinds.size() > 1) {
      throw new UnreadableException(
          kinds.stream()
              .map(RocksDbKind::describe)
              .collect(Collectors.joining(" or of ", "RocksDB's rows may be those of ", "")));
    }
    return kinds.get(0);
  }
}
