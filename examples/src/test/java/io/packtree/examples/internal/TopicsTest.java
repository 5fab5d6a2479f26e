package io.packtree.examples.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TopicsTest {
  /** Enough that the broker is still making logs when the controller answers. */
  private static final int PARTITIONS = 50;

  @Test
  void everyPartitionHasItsLogOnReturn(@TempDir Path logs) throws Exception {
    try (LocalBroker broker = LocalBroker.start(logs);
        Admin admin =
            Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, broker.address()))) {
      Topics.create(admin, "events", PARTITIONS);

      assertThat(logs.toFile().list((directory, name) -> name.startsWith("events-")))
          .hasSize(PARTITIONS);
    }
  }
}
