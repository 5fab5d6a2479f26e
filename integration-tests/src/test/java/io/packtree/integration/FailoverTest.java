package io.packtree.integration;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.ChildInstance;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OnBroker.class)
class FailoverTest {
  @Test
  void aStandbyTakesOverFromAKilledInstanceWithoutRestoring(Application application)
      throws Exception {
    application.set(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, 1);
    Ledger ledger = new Ledger(application, 2);
    ChildInstance doomed = application.startChild("a", Totals.class);
    Instance survivor = application.start("b", new Totals());
    survivor.awaitTasks(1, 1);

    ledger.send(5_000);
    application.awaitCommitted();
    ledger.awaitTotalsIn(survivor);
    survivor.assertTasks(1, 1);

    doomed.kill();
    survivor.awaitTasks(2, 0);
    ledger.assertTotalsIn(survivor);
    assertThat(survivor.restoredRecords()).isZero();

    ledger.send(3_000);
    application.awaitCommitted();
    ledger.assertTotalsIn(survivor);
  }
}
