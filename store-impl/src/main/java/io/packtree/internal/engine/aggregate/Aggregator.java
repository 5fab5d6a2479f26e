package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.batch.Batch;
import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.entry.KeyRange;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates over the entries that pass a filter, which must read their operand. Each result is a
 * map by the start of each window that has such an entry, or has the one key {@link #WHOLE_STORE}.
 */
public record Aggregator(Subject subject, Filter filter, boolean isPerWindow) {
  public static final long WHOLE_STORE = 0;

  /** Takes a key and its number. */
  public interface Sink<N> {
    void accept(long window, byte[] key, N number);
  }

  public Aggregator perWindow() {
    return new Aggregator(subject, filter, true);
  }

  public <S extends Number> Map<Long, Sum<S>> sums(
      @Nullable Operand operand, Supplier<Sum<S>> fresh) {
    return fold(filter, operand, window -> fresh.get());
  }

  public <S extends Number> void keyTotals(Operand operand, Supplier<Sum<S>> fresh, Sink<S> sink) {
    new KeyTotals<>(subject, filter, isPerWindow, fresh).run(operand, sink);
  }

  /** The n-th greatest or least number, or the last if there are fewer. */
  public Map<Long, OptionalLong> nth(Operand operand, int n, boolean greatest) {
    if (subject.timeline() == null && filter.isOnlyRanges()) {
      return Map.of(WHOLE_STORE, nthKey(operand, new Leaders(n, greatest), greatest));
    }
    return map(fold(filter, operand, window -> new Leaders(n, greatest)), Leaders::last);
  }

  /** Keys are sorted already, so only the winners are read. */
  private OptionalLong nthKey(Operand operand, Leaders leaders, boolean greatest) {
    List<KeyRange> ranges =
        new Pass(subject, filter).sections().isEmpty() ? List.of() : filter.ranges();
    for (int i = 0; i < ranges.size(); i++) {
      Cursor cursor =
          subject.snapshot().cursor(ranges.get(greatest ? ranges.size() - 1 - i : i), !greatest);
      while (!leaders.isFull() && cursor.next()) {
        leaders.offer(operand.numberOf(cursor.key()));
      }
    }
    return leaders.last();
  }

  /**
   * Hands over, in no order, the n greatest or least entries and all that tie with them. A second
   * pass finds these, so that no key is copied only to be displaced.
   */
  public void leaders(Operand operand, int n, boolean greatest, Sink<Long> sink) {
    Map<Long, OptionalLong> lasts = nth(operand, n, greatest);
    LongSummaryStatistics span =
        lasts.values().stream().flatMapToLong(OptionalLong::stream).summaryStatistics();
    if (span.getCount() == 0) {
      return;
    }
    // NaN ranks above the greatest number that a comparison matches.
    long top = operand == Operand.DOUBLE_VALUE ? Long.MAX_VALUE : operand.greatest();
    Filter leading =
        greatest
            ? Filter.between(operand, span.getMin(), top)
            : Filter.between(operand, operand.least(), span.getMax());
    fold(
        leading.and(filter),
        operand,
        window -> {
          long last = lasts.getOrDefault(window, OptionalLong.empty()).orElse(span.getMin());
          return (Batch batch, int index, long number) -> {
            if (greatest ? number >= last : number <= last) {
              sink.accept(window, subject.keyOf(batch.key(index)), number);
            }
          };
        });
  }

  private <F extends Fold> Map<Long, F> fold(
      Filter passing, @Nullable Operand operand, LongFunction<F> fresh) {
    Pass pass = new Pass(subject, passing);
    if (isPerWindow) {
      WindowFolds<F> folds = new WindowFolds<>(pass.starts(), fresh);
      pass.run(operand, folds);
      return folds.byStart();
    }
    F fold = fresh.apply(WHOLE_STORE);
    pass.run(operand, fold);
    return Map.of(WHOLE_STORE, fold);
  }

  /** A result for each window, from what was gathered for it. */
  public static <A, B> Map<Long, B> map(Map<Long, A> byWindow, Function<A, B> finish) {
    Map<Long, B> results = new HashMap<>();
    byWindow.forEach((window, gathered) -> results.put(window, finish.apply(gathered)));
    return results;
  }

  /** What is there at the start for a result that is gathered entry by entry. */
  public <A> Map<Long, A> seed(Supplier<A> fresh) {
    return new HashMap<>(isPerWindow ? Map.of() : Map.of(WHOLE_STORE, fresh.get()));
  }
}
