package io.packtree.query;

import static io.packtree.query.Field.INTEGER_VALUE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.StateQueryResult;
import org.junit.jupiter.api.Test;

class MergeTest {
  private static <R> StateQueryResult<R> partitions(List<R> results) {
    StateQueryResult<R> all = new StateQueryResult<>();
    for (int partition = 0; partition < results.size(); partition++) {
      all.addResult(partition, QueryResult.forResult(results.get(partition)));
    }
    return all;
  }

  private static <R> R merged(AggregateQuery<R> query, List<R> results) {
    return query.merge(partitions(results));
  }

  private static Ranked<Integer> entry(int key, int number) {
    return new Ranked<>(Bytes.wrap(new byte[] {(byte) key}), number);
  }

  private static Average<BigInteger> average(long sum, long count) {
    return new Average<>(BigInteger.valueOf(sum), count);
  }

  @Test
  void countsSumsAndExtremes() {
    List<Optional<Integer>> extremes = List.of(Optional.of(4), Optional.empty(), Optional.of(-4));

    assertThat(merged(AggregateQuery.count(), List.of(2L, 0L, 3L))).isEqualTo(5);
    assertThat(merged(AggregateQuery.sum(Field.DOUBLE_VALUE), List.of(0.5, 2.0))).isEqualTo(2.5);
    assertThat(merged(AggregateQuery.min(INTEGER_VALUE), extremes)).hasValue(-4);
    assertThat(merged(AggregateQuery.max(INTEGER_VALUE), extremes)).hasValue(4);
  }

  @Test
  void anAverageWeighsPartitionsByTheirSize() {
    var parts = List.of(average(10, 1), average(0, 0), average(0, 3));

    assertThat(merged(AggregateQuery.average(INTEGER_VALUE), parts).value()).hasValue(2.5);
  }

  @Test
  void tiesAreKeptAcrossPartitions() {
    var parts =
        List.of(
            List.of(entry(1, 9), entry(7, 5)),
            List.of(entry(2, 5), entry(3, 4), entry(4, 4)),
            List.of(entry(5, 5)));

    assertThat(merged(AggregateQuery.top(2, INTEGER_VALUE), parts))
        .containsExactly(entry(1, 9), entry(2, 5), entry(5, 5), entry(7, 5));
  }

  @Test
  void windowsAreMergedOneByOne() {
    Instant first = Instant.ofEpochMilli(1);
    Instant second = Instant.ofEpochMilli(2);
    List<SortedMap<Instant, Long>> parts =
        List.of(
            new TreeMap<>(Map.of(second, 3L)),
            new TreeMap<>(),
            new TreeMap<>(Map.of(first, 1L, second, 4L)));

    assertThat(merged(AggregateQuery.count().perWindow(), parts))
        .containsExactly(Map.entry(first, 1L), Map.entry(second, 7L));
  }

  @Test
  void aFailedPartitionIsReported() {
    StateQueryResult<Long> result = partitions(List.of(1L));

    result.addResult(1, QueryResult.forFailure(FailureReason.NOT_ACTIVE, "a standby"));
    assertThatThrownBy(() -> AggregateQuery.count().merge(result))
        .isInstanceOf(InvalidStateStoreException.class)
        .hasMessage("The count failed in partition 1 (NOT_ACTIVE): a standby");

    result.addResult(1, QueryResult.forFailure(FailureReason.STORE_EXCEPTION, "too wide"));
    assertThatThrownBy(() -> AggregateQuery.count().merge(result))
        .isExactlyInstanceOf(StreamsException.class)
        .hasMessageContaining("too wide");
  }

  @Test
  void noAnswerDoesNotPassForZero() {
    StateQueryResult<Long> result = new StateQueryResult<>();
    assertThatThrownBy(() -> AggregateQuery.count().merge(result))
        .isInstanceOf(InvalidStateStoreException.class);

    result.setGlobalResult(QueryResult.forFailure(FailureReason.UNKNOWN_QUERY_TYPE, "global"));
    assertThatThrownBy(() -> AggregateQuery.count().merge(result))
        .hasMessageContaining("failed in the global store");
  }
}
