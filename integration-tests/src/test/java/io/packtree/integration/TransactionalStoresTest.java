package io.packtree.integration;

import static io.packtree.integration.Ledger.assertSame;
import static io.packtree.integration.Ledger.entries;
import static io.packtree.integration.fixture.Eventually.eventually;
import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import java.util.Map;
import java.util.NavigableMap;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.RangeQuery;
import org.apache.kafka.streams.query.StateQueryRequest;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.apache.kafka.streams.state.ValueAndTimestamp;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Exactly-once with transactional stores, where nothing is wiped and the store must roll back. */
@Tag("kafka-4.4")
@ExtendWith(OnBroker.class)
class TransactionalStoresTest {
  @Test
  void rollsBackAfterAProcessorFails(Application application) throws Exception {
    assertThat(new Transactions(application, Guarantee.TRANSACTIONAL).failProcessor()).isZero();
  }

  @Test
  void rollsBackAfterTheBrokerAborts(Application application) throws Exception {
    assertThat(new Transactions(application, Guarantee.TRANSACTIONAL).fenceProducer()).isZero();
  }

  @Test
  void opensAtACommitAfterAKill(Application application) throws Exception {
    // The last commit may or may not have reached the disk.
    assertThat(new Transactions(application, Guarantee.TRANSACTIONAL).killProcess())
        .isIn(0L, (long) Transactions.AFTER_CLOSE);
  }

  @Test
  void keepsTotalsExactThroughRebalances(Application application) throws Exception {
    RebalanceTest.moveTasksUnderLoad(application, Guarantee.TRANSACTIONAL);
  }

  @Test
  void keepsAllStateWhenSwitching(Application application) throws Exception {
    SwitchingTest.switchBackAndForth(application, Guarantee.TRANSACTIONAL);
  }

  @Test
  void readCommittedQueriesSeeTheLastCommit(Application application) throws Exception {
    application.use(Guarantee.TRANSACTIONAL);
    application.commitOnlyOnRequest();
    application.set(
        StreamsConfig.DEFAULT_INTERACTIVE_QUERY_ISOLATION_LEVEL_CONFIG, READ_COMMITTED.name());
    Ledger ledger = new Ledger(application, 1);
    Instance instance = application.start("a", new Totals());
    ledger.send(3_000);
    ledger.commit();
    awaitScan(instance, READ_COMMITTED, ledger.totals());
    NavigableMap<Long, Long> committed = ledger.totals();

    ledger.send(3_000);
    awaitScan(instance, READ_UNCOMMITTED, ledger.totals());

    QueryResult<KeyValueIterator<Long, Long>> scan = scan(instance, READ_COMMITTED);
    assertSame(entries(scan.getResult()), committed);
    // The last record was the request to commit, which wrote nothing.
    String input = application.input().name();
    assertThat(scan.getPosition().getPartitionPositions(input)).isEqualTo(Map.of(0, 2_999L));
    // Streams 4.4.0 drops the isolation level when it presents a table as a plain keyValueStore().
    ReadOnlyKeyValueStore<Long, ValueAndTimestamp<Long>> store =
        instance.store(Totals.STORE, QueryableStoreTypes.timestampedKeyValueStore());
    for (long id : ledger.totals().keySet()) {
      assertThat(ValueAndTimestamp.getValueOrNull(store.get(id)))
          .as("id %d", id)
          .isEqualTo(committed.get(id));
    }

    ledger.commit();
    awaitScan(instance, READ_COMMITTED, ledger.totals());
  }

  private static void awaitScan(Instance instance, IsolationLevel level, Map<Long, Long> totals) {
    eventually(() -> assertSame(entries(scan(instance, level).getResult()), totals));
  }

  private static QueryResult<KeyValueIterator<Long, Long>> scan(
      Instance instance, IsolationLevel level) {
    return instance
        .query(
            StateQueryRequest.inStore(Totals.STORE)
                .withQuery(RangeQuery.<Long, Long>withNoBounds())
                .withIsolationLevel(level))
        .getOnlyPartitionResult();
  }
}
