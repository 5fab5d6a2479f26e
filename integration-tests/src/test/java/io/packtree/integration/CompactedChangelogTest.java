package io.packtree.integration;

import static io.packtree.integration.fixture.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.integration.fixture.Application;
import io.packtree.integration.fixture.Instance;
import io.packtree.integration.fixture.OnBroker;
import io.packtree.integration.fixture.Topic;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OnBroker.class)
class CompactedChangelogTest {
  @Test
  void restoresBothEmptyAndOutdatedStores(Application application) throws Exception {
    application.set(StreamsConfig.topicPrefix(TopicConfig.SEGMENT_MS_CONFIG), 1);
    application.set(StreamsConfig.topicPrefix(TopicConfig.MIN_CLEANABLE_DIRTY_RATIO_CONFIG), 0);
    Ledger ledger = new Ledger(application, 1);
    for (String host : List.of("outdated", "writer")) {
      Instance instance = application.start(host, new Totals());
      ledger.send(5_000);
      application.awaitCommitted();
      // The broker leaves its newest segment alone, so end with one of a single record.
      ledger.send(1);
      application.awaitCommitted();
      instance.stop();
    }

    Topic changelog = application.changelog(Totals.STORE);
    eventually(() -> assertCompacted(changelog.committed()));
    List<ConsumerRecord<byte[], byte[]>> compacted = changelog.committed();
    assertThat(compacted).hasSizeLessThan(ledger.updates() / 4).anyMatch(r -> r.value() == null);

    for (String host : List.of("empty", "outdated")) {
      long firstMissing = host.equals("empty") ? 0 : 5_001;
      Instance instance = application.start(host, new Totals());
      instance.awaitTasks(1, 0);
      ledger.assertTotalsIn(instance);
      assertThat(instance.restoredRecords())
          .isEqualTo(compacted.stream().filter(r -> r.offset() >= firstMissing).count());
      instance.stop();
    }
  }

  private static void assertCompacted(List<ConsumerRecord<byte[], byte[]>> records) {
    List<ByteBuffer> keys =
        records.stream().limit(records.size() - 1L).map(r -> ByteBuffer.wrap(r.key())).toList();
    assertThat(keys.stream().distinct().count()).isEqualTo(keys.size());
  }
}
