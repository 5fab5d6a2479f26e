package io.packtree.integration;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Guarantee;
import io.packtree.integration.fixture.OnBroker;
import java.util.Arrays;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Exactly-once without transactional stores, where Streams wipes a store that it closes dirty. */
@ExtendWith(OnBroker.class)
class ExactlyOnceTest {
  private static final int WHOLE_CHANGELOG = Transactions.BEFORE_CLOSE + Transactions.AFTER_CLOSE;

  @Test
  void isExactAfterAProcessorFails(Application application) throws Exception {
    assertThat(new Transactions(application, Guarantee.EXACTLY_ONCE).failProcessor())
        .isEqualTo(WHOLE_CHANGELOG);
  }

  @Test
  void isExactAfterTheBrokerAborts(Application application) throws Exception {
    assertThat(new Transactions(application, Guarantee.EXACTLY_ONCE).fenceProducer())
        .isEqualTo(WHOLE_CHANGELOG);
  }

  @Test
  void isExactAfterAKill(Application application) throws Exception {
    long restored = new Transactions(application, Guarantee.EXACTLY_ONCE).killProcess();

    // From 4.3, Streams believes the offset that a store reports. Before, it depends on whether
    // a .checkpoint was left, as 3.9.1 does. The totals must be exact either way.
    boolean storesKeepOffsets =
        Arrays.stream(StateStore.class.getMethods())
            .anyMatch(m -> m.getName().equals("committedOffset"));
    int most = storesKeepOffsets ? Transactions.AFTER_CLOSE : WHOLE_CHANGELOG;
    assertThat((int) restored).isIn(Transactions.AFTER_CLOSE, most);
  }
}
