package io.packtree.integration;

import static io.packtree.integration.fixture.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Command;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Workload;
import io.packtree.internal.engine.file.ReadOnlyDisk;
import io.packtree.internal.engine.inspect.ReadOnlyDatabase;
import io.packtree.internal.kafka.backup.Backup;
import io.packtree.internal.kafka.directory.Freshness;
import io.packtree.internal.kafka.spec.KafkaVersion;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith(OnBroker.class)
class BackupTest {
  private static final String MAX_AGE = "packtree.checkpoint.max.age.ms";
  private static final long TIME_TO_START_MS = 10_000;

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

  @Test
  void underDefaultExactlyOnceTheCommandSaysWhatIsMissing(Application application)
      throws Exception {
    application.use(Guarantee.EXACTLY_ONCE);
    application.set("packtree.checkpoint.interval.ms", 100);
    Ledger ledger = new Ledger(application, 1);
    start("a", application);
    ledger.send(2_000);
    for (String store : List.of(Totals.STORE, Tally.STORE)) {
      eventually(
          () -> assertThat(freshnessOf(store, application).position()).containsValue(1_999L));
    }

    assertThat(backUp(application))
        .containsPattern("WARNING: .*totals .*empty.* behind by about 2,000 input records")
        .contains("enable.transactional.statestores=true", "2 of 2 stores");
  }

  /** It has to stand idle for longer than a start takes. */
  @Test
  @Tag("long")
  void aFreshBackupOfAnIdleApplicationReplaysOnlyTheTail(Application application) throws Exception {
    application.set(MAX_AGE, 2_000);
    Ledger ledger = new Ledger(application, 1);
    Instance first = start("a", application);
    ledger.send(2_000);
    application.awaitCommitted();
    first.stop();
    Instance idle = start("a", application);
    long idleSinceMs = System.currentTimeMillis();
    eventually(
        () ->
            assertThat(freshnessOf(Totals.STORE, application).currentAtMs())
                .isGreaterThan(idleSinceMs + TIME_TO_START_MS));

    assertThat(backUp(application)).doesNotContain("WARNING");
    ledger.send(500);
    application.awaitCommitted();
    idle.stop();

    application.set(MAX_AGE, System.currentTimeMillis() - idleSinceMs);
    Instance restored = start("b", application);
    ledger.assertTotalsIn(restored);
    assertThat(restored.restoredRecords()).isEqualTo(500);
  }

  /** From host "a" to host "b". Returns what the command said. */
  private static String backUp(Application application) throws Exception {
    Command command =
        Command.run("backup", application.stateDirectory("a"), application.stateDirectory("b"));
    assertThat(command.status()).isZero();
    return command.output();
  }

  private static Freshness freshnessOf(String store, Application application) throws IOException {
    ReadOnlyDisk disk =
        new ReadOnlyDisk(application.taskDirectory("a", "0_0").resolve("packtree").resolve(store));
    try (ReadOnlyDatabase database = ReadOnlyDatabase.open(disk)) {
      return Freshness.read(disk, database.commit());
    }
  }

  private static Instance start(String host, Application application) {
    Instance instance = application.start(host, LOGGED_AND_UNLOGGED);
    instance.awaitTasks(1, 0);
    return instance;
  }
}
