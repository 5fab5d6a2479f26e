package io.packtree.examples.processor;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Properties;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UniqueOrdersTest {
  @Test
  void passesFirstOrdersAndCountsRepeats(@TempDir Path stateDirectory) {
    Properties properties = new Properties();
    properties.put("state.dir", stateDirectory.toString());
    try (var driver = new TopologyTestDriver(UniqueOrders.topology(), properties)) {
      var orders = driver.createInputTopic("orders", new LongSerializer(), new StringSerializer());
      var unique =
          driver.createOutputTopic(
              "unique-orders", new LongDeserializer(), new StringDeserializer());
      orders.pipeInput(1L, "tea");
      orders.pipeInput(2L, "milk");
      orders.pipeInput(1L, "tea again");
      orders.pipeInput(1L, "tea once more");

      assertThat(unique.readValuesToList()).containsExactly("tea", "milk");
      KeyValueStore<Long, Long> repeats = driver.getKeyValueStore("repeats");
      assertThat(repeats.get(1L)).isEqualTo(2);
      assertThat(repeats.get(2L)).isNull();
    }
  }
}
