package io.packtree.integration;

import static io.packtree.integration.fixture.Application.PACKTREE;
import static io.packtree.integration.fixture.Application.ROCKSDB;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.ChildInstance;
import io.packtree.integration.fixture.Command;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Workload;
import io.packtree.internal.kafka.spec.KafkaVersion;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Going back to RocksDB by {@code packtree to-rocksdb}. */
@ExtendWith(OnBroker.class)
class WayBackTest {
  @Test
  @Tag("long")
  void afterAKillUnderExactlyOnceRocksDbRestoresThemToo(Application application) throws Exception {
    application.use(Guarantee.EXACTLY_ONCE);
    afterAKillRocksDbRestoresEveryKindOfStore(application);
  }

  @Test
  void afterAKillRocksDbRestoresEveryKindOfStore(Application application) throws Exception {
    Path volume = application.stateDirectory("a");
    Ledger ledger = EveryStore.prepare(application);
    ledger.send(200);
    // The clean stop leaves offsets, which the kill then makes stale.
    Instance first = application.startOn(PACKTREE, new EveryStore());
    application.awaitCommitted();
    first.stop();
    ChildInstance child = application.startChild("a", EveryStore.class);
    ledger.send(200);
    application.awaitCommitted();
    assertThat(Command.run("to-rocksdb", volume).status()).isEqualTo(7);
    child.kill();

    Command command = Command.run("to-rocksdb", volume);
    assertThat(command.status()).isZero();
    assertThat(command.output())
        .contains("packtree/tally has no changelog", "Tasks readied: 2", "start empty: 1");

    for (String suppliers : new String[] {ROCKSDB, PACKTREE}) {
      Instance instance = application.startOn(suppliers, new EveryStore());
      EveryStore.assertLoggedIn(instance, ledger);
      assertThat(new Tally().sumIn(instance)).isZero();
      instance.stop();
    }
    assertThat(application.taskDirectory("a", "0_0.kept1").resolve("packtree/tally/data.packtree"))
        .isNotEmptyFile();
  }

  @Test
  void aNeighbourOnRocksDbOutlivesExactlyOnce(Application application) throws Exception {
    application.use(Guarantee.EXACTLY_ONCE);
    Workload workload =
        (builder, input) -> {
          new Totals().define(builder, input);
          Tally.ON_ROCKSDB.define(builder, input);
        };
    Ledger ledger = new Ledger(application, 1);
    ledger.send(200);
    Instance first = application.startOn(PACKTREE, workload);
    application.awaitCommitted();
    first.stop();

    assertThat(Command.run("to-rocksdb", application.stateDirectory("a")).status()).isZero();

    if (KafkaVersion.AT_LEAST_4_3) {
      // No offset file can prevent the wipe here, so the kept copy goes back as the manual says.
      application.startOn(ROCKSDB, workload).stop();
      Path neighbour = application.taskDirectory("a", "0_0").resolve("rocksdb/pinned");
      PathUtils.deleteDirectory(neighbour);
      Files.move(application.taskDirectory("a", "0_0.kept1").resolve("rocksdb/pinned"), neighbour);
    }
    Instance instance = application.startOn(ROCKSDB, workload);
    ledger.assertTotalsIn(instance);
    assertThat(Tally.ON_ROCKSDB.sumIn(instance)).isEqualTo(200);
  }
}
