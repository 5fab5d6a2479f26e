package io.packtree.integration;

import static io.packtree.integration.fixture.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.ChildInstance;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.Topic;

/**
 * Ways for a transaction to end badly after its writes have reached the store. Each ends by
 * checking that the totals are exact: a write that outlived its transaction would be counted twice.
 */
final class Transactions {
  /** Updates that an instance which then closed cleanly has committed. */
  static final int BEFORE_CLOSE = 4_000;

  /** Updates that were committed after that. */
  static final int AFTER_CLOSE = 1_500;

  private static final int ABORTED = 2_500;

  private final Application application;
  private final Ledger ledger;

  Transactions(Application application, Guarantee guarantee) throws Exception {
    this.application = application;
    application.use(guarantee);
    application.commitOnlyOnRequest();
    ledger = new Ledger(application, 1);
    Instance instance = application.start("a", new Totals());
    ledger.send(BEFORE_CLOSE);
    ledger.commit();
    instance.stop();
  }

  /** Kills the process, and returns how many records the next one had to restore. */
  long killProcess() throws Exception {
    ChildInstance child = application.startChild("a", Totals.class);
    commitSomeAndLeaveSomeOpen();
    child.kill();
    return recover(application.start("a", new Totals()));
  }

  /** Throws from a processor, and returns how many records the next instance had to restore. */
  long failProcessor() throws Exception {
    Instance failing = application.start("a", Totals.failing());
    commitSomeAndLeaveSomeOpen();
    ledger.command(Totals.FAIL);
    assertThat(failing.awaitFailure()).hasRootCauseMessage(Totals.FAILURE);
    return recover(application.start("a", new Totals()));
  }

  /** Has the broker abort, and returns how many records the same instance had to restore. */
  long fenceProducer() throws Exception {
    Instance instance = application.start("a", new Totals());
    commitSomeAndLeaveSomeOpen();
    application.fenceProducers();
    return recover(instance);
  }

  private void commitSomeAndLeaveSomeOpen() throws Exception {
    ledger.send(AFTER_CLOSE);
    ledger.commit();
    ledger.send(ABORTED);
    eventually(() -> assertThat(changelog().written().size()).isEqualTo(ledger.updates()));
    assertThat(changelog().committed().size()).isEqualTo(BEFORE_CLOSE + AFTER_CLOSE);
  }

  private long recover(Instance instance) throws Exception {
    ledger.commit();
    ledger.assertTotalsIn(instance);
    eventually(() -> assertThat(changelog().committed().size()).isEqualTo(ledger.updates()));
    assertThat(changelog().written().size()).isEqualTo(ledger.updates() + ABORTED);
    return instance.restoredRecords();
  }

  private Topic changelog() {
    return application.changelog(Totals.STORE);
  }
}
