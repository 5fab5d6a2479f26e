package io.packtree.integration;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Workload;
import io.packtree.internal.state.Backup;
import io.packtree.internal.state.KafkaVersion;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith(OnBroker.class)
class BackupTest {
  private static final Tally TALLY = new Tally();
  private static final Workload LOGGED_AND_UNLOGGED =
      (builder, input) -> {
        new Totals().define(builder, input);
        TALLY.define(builder, input);
      };

  @ParameterizedTest
  @EnumSource(names = {"AT_LEAST_ONCE", "EXACTLY_ONCE"})
  void anotherHostStartsFromTheBackupOfARunningOne(Guarantee guarantee, Application application)
      throws Exception {
    application.use(guarantee);
    Ledger ledger = new Ledger(application, 1);
    Instance first = start("a", application);
    ledger.send(2_000);
    application.awaitCommitted();
    // The one moment at which every store is sure to have a checkpoint, whatever the guarantee.
    first.stop();

    Instance running = start("a", application);
    Path task = application.taskDirectory("a", "0_0");
    Backup backup = new Backup(task, application.taskDirectory("b", "0_0"));
    for (String store : List.of(Totals.STORE, Tally.STORE)) {
      backup.add(task.resolve("packtree").resolve(store), bytes -> {});
    }
    // Some versions before 4.3 delete the offsets of a task that runs under exactly-once.
    boolean hadOffset =
        KafkaVersion.AT_LEAST_4_3
            || guarantee == Guarantee.AT_LEAST_ONCE
            || !application.offsetFiles("a").isEmpty();
    ledger.send(500);
    application.awaitCommitted();
    running.stop();

    Instance restored = start("b", application);
    ledger.assertTotalsIn(restored);
    assertThat(restored.restoredRecords()).isEqualTo(hadOffset ? 500 : 2_500);
    assertThat(TALLY.sumIn(restored)).isEqualTo(2_000);
  }

  private static Instance start(String host, Application application) {
    Instance instance = application.start(host, LOGGED_AND_UNLOGGED);
    instance.awaitTasks(1, 0);
    return instance;
  }
}
