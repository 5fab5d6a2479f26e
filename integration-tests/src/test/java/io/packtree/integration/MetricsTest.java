package io.packtree.integration;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import java.lang.management.ManagementFactory;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OnBroker.class)
class MetricsTest {
  private static final MBeanServer JMX = ManagementFactory.getPlatformMBeanServer();
  private static final String ITS_THREADS = "*-measured-*";

  /** From Kafka 4.3, the second start opens each store twice: on this thread, and for its task. */
  @Test
  void metricsAreInJmxAcrossARestart(Application application) throws Exception {
    Ledger ledger = new Ledger(application, 2);
    for (int start = 0; start < 2; start++) {
      Instance instance = application.start("measured", new Totals());
      ledger.send(100);
      application.awaitCommitted();

      assertThat(beansOf(Thread.currentThread().getName())).isEmpty();
      assertThat(beansOf(ITS_THREADS))
          .extracting(bean -> bean.getKeyProperty("task-id"))
          .containsExactlyInAnyOrder("0_0", "0_1");
      for (ObjectName bean : beansOf(ITS_THREADS)) {
        assertThat((Double) JMX.getAttribute(bean, "num-entries")).isPositive();
        assertThat(JMX.getAttribute(bean, "put-rate")).as("Streams' own, beside ours").isNotNull();
      }
      instance.stop();
      assertThat(beansOf(ITS_THREADS)).isEmpty();
    }
  }

  private static Set<ObjectName> beansOf(String thread) throws JMException {
    String pattern = "kafka.streams:type=stream-state-metrics,packtree-state-id=*,thread-id=%s,*";
    return JMX.queryNames(new ObjectName(pattern.formatted(thread)), null);
  }
}
