package io.packtree.integration;

import static io.packtree.integration.Ledger.entries;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Wherever damage comes to light, the next start rebuilds the store from its changelog. */
@ExtendWith(OnBroker.class)
class DamageTest {
  private static final int UPDATES = 8_000;

  private Application application;
  private Ledger ledger;
  private Path file;

  @BeforeEach
  void writeAStore(Application application) throws Exception {
    this.application = application;

    ledger = new Ledger(application, 1);
    ledger.send(UPDATES);
    Instance instance = application.start("a", new Totals());
    application.awaitCommitted();
    instance.stop();
    file =
        application.packTreeFiles("a", Totals.STORE).stream()
            .max(Comparator.comparingLong(path -> path.toFile().length()))
            .orElseThrow();
  }

  @Test
  void foundOnOpening() throws Exception {
    Files.write(file, new byte[(int) Files.size(file)]);

    assertNextStartRebuilds();
  }

  @Test
  void foundByAQuery() throws Exception {
    Damage.flipABitInALeaf(file);
    Instance instance = application.start("a", new Totals());
    instance.awaitTasks(1, 0);

    assertThatThrownBy(() -> entries(Ledger.store(instance).all()))
        .hasStackTraceContaining(file + " is damaged");
    instance.stop();

    assertNextStartRebuilds();
  }

  @Test
  void foundWhileProcessing() throws Exception {
    Damage.flipABitInALeaf(file);
    // Deletes read every leaf, and may be repeated, as at-least-once will do after the failure.
    ledger.deleteAll();

    assertThat(application.start("a", new Totals()).awaitFailure())
        .hasStackTraceContaining(file + " is damaged");

    Instance instance = application.start("a", new Totals());
    ledger.send(1_000);
    application.awaitCommitted();
    ledger.assertTotalsIn(instance);
    assertThat(instance.restoredRecords()).isGreaterThanOrEqualTo(UPDATES);
  }

  private void assertNextStartRebuilds() throws Exception {
    Instance instance = application.start("a", new Totals());
    instance.awaitTasks(1, 0);
    ledger.assertTotalsIn(instance);
    assertThat(instance.restoredRecords()).isEqualTo(UPDATES);

    ledger.send(1_000);
    ledger.awaitTotalsIn(instance);
  }
}
