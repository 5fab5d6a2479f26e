package io.packtree.integration;

import static io.packtree.integration.fixture.Application.PACKTREE;
import static io.packtree.integration.fixture.Application.ROCKSDB;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import java.util.List;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OnBroker.class)
class SwitchingTest {
  @Test
  void keepsAllStateBackAndForth(Application application) throws Exception {
    switchBackAndForth(application, Guarantee.EXACTLY_ONCE);
  }

  @Test
  @Tag("long")
  void andSoItDoesAtLeastOnce(Application application) throws Exception {
    switchBackAndForth(application, Guarantee.AT_LEAST_ONCE);
  }

  /** Only the one setting changes. Each store finds what it and the other one left on disk. */
  static void switchBackAndForth(Application application, Guarantee guarantee) throws Exception {
    application.use(guarantee);
    Ledger ledger = new Ledger(application, 1);
    for (String store : List.of(ROCKSDB, PACKTREE, ROCKSDB, PACKTREE)) {
      application.set(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, store);
      Instance instance = application.start("a", new Totals());
      instance.awaitTasks(1, 0);
      ledger.assertTotalsIn(instance);

      ledger.send(2_000);
      application.awaitCommitted();
      ledger.assertTotalsIn(instance);
      instance.stop();
      assertThat(instance.restoredRecords())
          .isEqualTo(store.equals(PACKTREE) ? 0 : ledger.updates() - 2_000);
    }
    assertThat(application.packTreeFiles("a", Totals.STORE)).isNotEmpty();
  }
}
