package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.RangeQuery;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class QueryTest extends StoreTestBase {
  private static final QueryConfig PLAIN = new QueryConfig(false);

  private static Position at(long offset) {
    return Position.emptyPosition().withComponent(FakeContext.INPUT, 0, offset);
  }

  private <R> QueryResult<R> ask(Query<R> query) {
    return store.query(query, PositionBound.unbounded(), PLAIN);
  }

  private static KeyQuery<Bytes, byte[]> lookup(long number) {
    return KeyQuery.withKey(key(number));
  }

  @Test
  void answersKeyAndRangeQueries() {
    putKeys(1, 2, 3, 4);

    assertThat(number(ask(lookup(2)).getResult())).isEqualTo(2);
    assertThat(ask(lookup(5)).getResult()).isNull();
    assertThat(keysOf(ask(RangeQuery.<Bytes, byte[]>withRange(key(2), key(3))).getResult()))
        .containsExactly(2L, 3L);
    assertThat(
            keysOf(
                ask(RangeQuery.<Bytes, byte[]>withLowerBound(key(3)).withDescendingKeys())
                    .getResult()))
        .containsExactly(4L, 3L);
    assertThat(ask(new Query<String>() {}).getFailureReason())
        .isEqualTo(FailureReason.UNKNOWN_QUERY_TYPE);
    assertThat(
            store
                .query(lookup(1), PositionBound.unbounded(), new QueryConfig(true))
                .getExecutionInfo())
        .hasSize(1);
  }

  @Test
  void honoursBoundsOnItsOwnPartition() {
    context.processing(10);
    putKeys(1);

    assertThat(within(at(10)).isSuccess()).isTrue();
    assertThat(within(at(10).withComponent(FakeContext.INPUT, 1, 99)).isSuccess()).isTrue();
    assertThat(within(at(11)).getFailureReason()).isEqualTo(FailureReason.NOT_UP_TO_BOUND);
    assertThat(within(at(10).withComponent("other", 0, 0)).getFailureReason())
        .isEqualTo(FailureReason.NOT_UP_TO_BOUND);
  }

  @Test
  void anUnknownTypeIsReportedWhateverTheBound() {
    QueryResult<String> result =
        store.query(new Query<String>() {}, PositionBound.at(at(11)), PLAIN);

    assertThat(result.getFailureReason()).isEqualTo(FailureReason.UNKNOWN_QUERY_TYPE);
  }

  private QueryResult<byte[]> within(Position bound) {
    return store.query(lookup(1), PositionBound.at(bound), PLAIN);
  }

  @Test
  void aResultKeepsItsPosition() {
    context.processing(10);
    putKeys(1);
    QueryResult<byte[]> result = ask(lookup(1));

    context.processing(11);
    store.delete(key(99));

    assertThat(result.getPosition()).isEqualTo(at(10));
    assertThat(store.getPosition()).isEqualTo(at(11));
  }

  @Test
  @Tag("kafka-4.4")
  void readCommittedComesWithTheCommittedPosition() {
    reopen(CommitTest.TRANSACTIONAL);
    context.processing(10);
    putKeys(1);
    store.commit(Map.of(CHANGELOG, 0L));
    context.processing(11);
    store.delete(key(1));

    QueryResult<byte[]> result =
        store.query(
            lookup(1),
            PositionBound.unbounded(),
            new QueryConfig(false, IsolationLevel.READ_COMMITTED));

    assertThat(number(result.getResult())).isOne();
    assertThat(result.getPosition()).isEqualTo(at(10));
  }

  /** Record n puts n under key n modulo 500, so a position says what every answer must be. */
  @Test
  void resultsMatchTheirPositionWhileTheStoreIsWritten() {
    int keys = 500;
    LongStream.range(0, keys).forEach(offset -> write(offset, keys));
    AtomicBoolean writing = new AtomicBoolean(true);
    AtomicInteger rounds = new AtomicInteger();
    Runnable reader =
        () -> {
          while (writing.get()) {
            QueryResult<byte[]> one = ask(lookup(0));
            assertThat(number(one.getResult())).isEqualTo(offsetOf(one) / keys * keys);
            var all = ask(RangeQuery.<Bytes, byte[]>withNoBounds());
            try (var entries = all.getResult()) {
              for (long key = 0; key < keys; key++) {
                assertThat(number(entries.next().value))
                    .isEqualTo(offsetOf(all) - Math.floorMod(offsetOf(all) - key, keys));
              }
            }
            rounds.incrementAndGet();
          }
        };
    List<CompletableFuture<Void>> readers =
        List.of(
            CompletableFuture.runAsync(reader, task -> new Thread(task).start()),
            CompletableFuture.runAsync(reader, task -> new Thread(task).start()));

    for (long offset = keys;
        rounds.get() < 500 && readers.stream().noneMatch(CompletableFuture::isDone);
        offset++) {
      write(offset, keys);
    }
    writing.set(false);

    readers.forEach(CompletableFuture::join);
  }

  private void write(long offset, int keys) {
    context.processing(offset);
    store.put(key(offset % keys), longBytes(offset));
    if (offset % 1000 == 0) {
      commit(offset);
    }
  }

  private static long offsetOf(QueryResult<?> result) {
    return result.getPosition().getPartitionPositions(FakeContext.INPUT).get(0);
  }
}
