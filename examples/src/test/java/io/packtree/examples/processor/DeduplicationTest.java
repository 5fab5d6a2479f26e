package io.packtree.examples.processor;

import static java.time.temporal.ChronoUnit.HOURS;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Properties;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeduplicationTest {
  @Test
  void anIdMayPassAgainAfterADay(@TempDir Path stateDirectory) {
    Properties properties = new Properties();
    properties.put("state.dir", stateDirectory.toString());
    try (var driver = new TopologyTestDriver(Deduplication.topology(), properties)) {
      var payments =
          driver.createInputTopic("payments", new StringSerializer(), new LongSerializer());
      var unique =
          driver.createOutputTopic(
              "unique-payments", new StringDeserializer(), new LongDeserializer());

      // Entries do not expire ahead of the wall clock, so these times lie in the past.
      Instant start = Instant.parse("2024-01-01T00:00:00Z");
      payments.pipeInput("a", 1L, start);
      payments.pipeInput("b", 2L, start.plus(20, HOURS));
      payments.pipeInput("a", 3L, start.plus(23, HOURS));
      payments.pipeInput("a", 4L, start.plus(24, HOURS));
      payments.pipeInput("b", 5L, start.plus(24, HOURS));
      payments.pipeInput("b", 6L, start.plus(24, HOURS));

      assertThat(unique.readValuesToList()).containsExactly(1L, 2L, 4L);
      assertThat(driver.<String, Long>getKeyValueStore("attempts").get("b")).isEqualTo(2);
    }
  }
}
