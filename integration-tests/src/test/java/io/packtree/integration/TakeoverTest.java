package io.packtree.integration;

import static io.packtree.integration.fixture.Application.PACKTREE;
import static io.packtree.integration.fixture.Application.ROCKSDB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.ChildInstance;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.internal.kafka.spec.KafkaVersion;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith(OnBroker.class)
class TakeoverTest {
  @ParameterizedTest
  @EnumSource
  void everyKindOfStoreMovesWithoutAReplay(Guarantee guarantee, Application application)
      throws Exception {
    assumeTrue(guarantee != Guarantee.TRANSACTIONAL || KafkaVersion.AT_LEAST_4_4);
    application.use(guarantee);
    Ledger ledger = EveryStore.prepare(application);

    for (String suppliers : List.of(ROCKSDB, PACKTREE, PACKTREE)) {
      EveryStore.run(application, suppliers, ledger);
    }

    try (Stream<Path> files = Files.walk(application.taskDirectory("a", ""))) {
      assertThat(files).noneMatch(file -> file.toString().endsWith(".sst"));
    }
  }

  @Test
  void withoutRocksDbsJarALoggedStoreIsRebuilt(Application application) throws Exception {
    application.use(Guarantee.EXACTLY_ONCE);
    Ledger ledger = new Ledger(application, 1);
    Instance before = application.startOn(ROCKSDB, new Totals());
    ledger.send(500);
    application.awaitCommitted();
    before.stop();

    application.set(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, PACKTREE);
    ChildInstance child = application.startChild("a", Totals.class);
    ledger.send(300);
    application.awaitCommitted();

    assertThat(child.finish()).isEqualTo(500);
    ledger.assertTotalsIn(application.startOn(PACKTREE, new Totals()));
  }
}
