package io.packtree.integration;

import io.packtree.integration.fixture.Workload;
import java.time.Duration;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.StateStore;

/** Counts without a changelog, in each of the two kinds of segmented store that RocksDB has. */
enum UnloggedWindows {
  WINDOWS,
  CLOSING_SESSIONS;

  static final String STORE = "windows";
  private static final Duration SECOND = Duration.ofSeconds(1);

  Workload keptFor(Duration retention) {
    return (builder, input) -> define(builder, input, retention);
  }

  private void define(StreamsBuilder builder, String input, Duration retention) {
    KGroupedStream<Long, Long> ids = builder.stream(input, Prices.LONGS).groupByKey();
    if (this == WINDOWS) {
      ids.windowedBy(TimeWindows.ofSizeWithNoGrace(SECOND)).count(store(retention));
    } else {
      ids.windowedBy(SessionWindows.ofInactivityGapWithNoGrace(SECOND))
          .emitStrategy(EmitStrategy.onWindowClose())
          .count(store(retention));
    }
  }

  private static <S extends StateStore> Materialized<Long, Long, S> store(Duration retention) {
    return Materialized.<Long, Long, S>as(STORE).withRetention(retention).withLoggingDisabled();
  }
}
