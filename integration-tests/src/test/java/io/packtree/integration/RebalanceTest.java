package io.packtree.integration;

import static io.packtree.integration.fixture.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OnBroker.class)
class RebalanceTest {
  @Test
  void keepsTotalsExactAtLeastOnce(Application application) throws Exception {
    moveTasksUnderLoad(application, Guarantee.AT_LEAST_ONCE);
  }

  @Test
  void keepsTotalsExactExactlyOnce(Application application) throws Exception {
    moveTasksUnderLoad(application, Guarantee.EXACTLY_ONCE);
  }

  /** Half of the tasks go to a new host, and come back to the outdated state that they left. */
  static void moveTasksUnderLoad(Application application, Guarantee guarantee) throws Exception {
    application.use(guarantee);
    // Tasks move at once, instead of after a warm-up as standbys.
    application.set(StreamsConfig.ACCEPTABLE_RECOVERY_LAG_CONFIG, Long.MAX_VALUE);
    Ledger ledger = new Ledger(application, 4);
    Instance first = application.start("a", new Totals());
    ledger.send(2_000);
    application.awaitCommitted();

    Instance second = application.start("b", new Totals());
    underLoad(ledger, () -> second.assertTasks(2, 0));
    assertThat(second.restoredRecords()).isPositive();
    ledger.send(2_000);
    application.awaitCommitted();

    CompletableFuture<Void> stopping = CompletableFuture.runAsync(second::stop);
    underLoad(ledger, () -> first.assertTasks(4, 0));
    stopping.join();
    application.awaitCommitted();

    ledger.assertTotalsIn(first);
    assertThat(first.restoredRecords()).isPositive();
  }

  private static void underLoad(Ledger ledger, Runnable assertions) {
    eventually(
        () -> {
          ledger.send(200);
          assertions.run();
        });
  }
}
