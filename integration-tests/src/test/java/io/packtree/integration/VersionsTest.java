package io.packtree.integration;

import static io.packtree.integration.fixture.Application.PACKTREE;
import static io.packtree.integration.fixture.Application.ROCKSDB;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.ChildInstance;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.OnBroker;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Carries one state directory from the older Kafka Streams of this JVM to the newest, and back. The
 * newest runs in a child, on the broker's class path.
 */
@ExtendWith(OnBroker.class)
@EnabledIfSystemProperty(named = "streams.version", matches = ".+")
class VersionsTest {
  @ParameterizedTest
  @EnumSource(names = {"AT_LEAST_ONCE", "EXACTLY_ONCE"})
  void noStepLosesOrReplaysARecord(Guarantee guarantee, Application application) throws Exception {
    application.use(guarantee);
    Ledger ledger = EveryStore.prepare(application);
    EveryStore.run(application, ROCKSDB, ledger);

    runOnTheNewest(application, ledger);
    EveryStore.run(application, PACKTREE, ledger);

    application.set(StreamsConfig.UPGRADE_FROM_CONFIG, "4.2");
    runOnTheNewest(application, ledger);
    application.unset(StreamsConfig.UPGRADE_FROM_CONFIG);
    EveryStore.run(application, PACKTREE, ledger);
  }

  private static void runOnTheNewest(Application application, Ledger ledger) throws Exception {
    application.set(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, PACKTREE);
    ChildInstance child =
        application.startChild("a", EveryStore.class, System.getProperty("broker.classpath"));
    ledger.send(500);
    application.awaitCommitted();
    assertThat(child.finish()).isLessThanOrEqualTo(EveryStore.PRICES);
  }
}
