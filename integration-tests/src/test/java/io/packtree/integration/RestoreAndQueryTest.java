package io.packtree.integration;

import static io.packtree.integration.Ledger.assertSame;
import static io.packtree.integration.Ledger.entries;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import java.util.NavigableMap;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.RangeQuery;
import org.apache.kafka.streams.query.StateQueryRequest;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The main job: keep state, lose it, restore it, and answer interactive queries. */
@ExtendWith(OnBroker.class)
class RestoreAndQueryTest {
  @Test
  void answersQueriesAfterLosingItsState(Application application) throws Exception {
    Ledger ledger = new Ledger(application, 1);
    ledger.send(10_000);
    Instance first = application.start("a", new Totals());
    ledger.awaitTotalsIn(first);
    first.stop();
    assertThat(application.packTreeFiles("a", Totals.STORE)).isNotEmpty();

    application.loseState("a");
    Instance restored = application.start("a", new Totals());
    restored.awaitTasks(1, 0);

    assertThat(restored.restoredRecords()).isEqualTo(10_000);
    assertVersion1Answers(Ledger.store(restored), ledger.totals());
    assertVersion2Answers(restored, ledger.totals(), PositionBound.unbounded());
  }

  @Test
  void honoursPositionBoundsAcrossARestart(Application application) throws Exception {
    Ledger ledger = new Ledger(application, 1);
    ledger.send(3_000);
    Position reached = application.inputPosition();
    Instance first = application.start("a", new Totals());
    application.awaitCommitted();
    assertVersion2Answers(first, ledger.totals(), PositionBound.at(reached));
    first.stop();

    Instance second = application.start("a", new Totals());
    second.awaitTasks(1, 0);
    assertThat(second.restoredRecords()).isZero();
    assertVersion2Answers(second, ledger.totals(), PositionBound.at(reached));

    Position next = Position.emptyPosition().withComponent(application.input().name(), 0, 3_000);
    QueryResult<Long> early = ask(second, KeyQuery.withKey(1L), PositionBound.at(next));
    assertThat(early.getFailureReason()).isEqualTo(FailureReason.NOT_UP_TO_BOUND);

    ledger.send(1);
    application.awaitCommitted();
    assertThat(ask(second, KeyQuery.withKey(1L), PositionBound.at(next)).getPosition())
        .isEqualTo(next);
    assertVersion2Answers(second, ledger.totals(), PositionBound.at(next));
  }

  @Test
  void restoresWhatTheRecordCacheLetThrough(Application application) throws Exception {
    application.set(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 64 * 1024);
    Ledger ledger = new Ledger(application, 2);
    ledger.send(5_000);
    Instance first = application.start("a", new Totals());
    ledger.awaitTotalsIn(first);
    first.stop();

    Instance elsewhere = application.start("b", new Totals());
    elsewhere.awaitTasks(2, 0);
    ledger.assertTotalsIn(elsewhere);
    ledger.send(2_000);
    ledger.awaitTotalsIn(elsewhere);
  }

  private static void assertVersion1Answers(
      ReadOnlyKeyValueStore<Long, Long> store, NavigableMap<Long, Long> totals) {
    for (long id = -600; id < 1_600; id++) {
      assertThat(store.get(id)).as("id %d", id).isEqualTo(totals.get(id));
    }
    assertSame(entries(store.all()), totals);
    assertSame(entries(store.reverseAll()), totals.descendingMap());
    assertSame(entries(store.range(101L, 901L)), totals.subMap(101L, true, 901L, true));
    assertSame(
        entries(store.reverseRange(901L, -101L)),
        totals.subMap(901L, true, -101L, true).descendingMap());
    assertThat(store.approximateNumEntries()).isEqualTo(totals.size());
  }

  private static void assertVersion2Answers(
      Instance instance, NavigableMap<Long, Long> totals, PositionBound bound) {
    for (long id = -100; id < 100; id++) {
      assertThat(ask(instance, KeyQuery.<Long, Long>withKey(id), bound).getResult())
          .as("id %d", id)
          .isEqualTo(totals.get(id));
    }
    RangeQuery<Long, Long> range = RangeQuery.withRange(101L, 901L);
    NavigableMap<Long, Long> inRange = totals.subMap(101L, true, 901L, true);
    assertSame(entries(ask(instance, range, bound).getResult()), inRange);
    assertSame(
        entries(ask(instance, range.withDescendingKeys(), bound).getResult()),
        inRange.descendingMap());
    assertSame(
        entries(ask(instance, RangeQuery.<Long, Long>withNoBounds(), bound).getResult()), totals);
  }

  private static <R> QueryResult<R> ask(Instance instance, Query<R> query, PositionBound bound) {
    return instance
        .query(StateQueryRequest.inStore(Totals.STORE).withQuery(query).withPositionBound(bound))
        .getPartitionResults()
        .get(0);
  }
}
