package io.packtree.examples.dsl;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Properties;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How to test a topology on PackTree: give the test driver the application's own properties. */
class PageViewsTest {
  @TempDir Path stateDirectory;

  private Properties properties() {
    Properties properties = PageViews.properties("localhost:9092");
    properties.put("state.dir", stateDirectory.toString());
    properties.put("packtree.commit.sync", "false");
    return properties;
  }

  @Test
  void countsEachUsersViews() {
    try (var driver = new TopologyTestDriver(PageViews.topology(), properties())) {
      var views = driver.createInputTopic("views", new LongSerializer(), new StringSerializer());
      views.pipeInput(7L, "/home");
      views.pipeInput(7L, "/cart");

      assertThat(driver.<Long, Long>getKeyValueStore("totals").get(7L)).isEqualTo(2);
    }
  }

  @Test
  void startsAgainEachHour() {
    try (var driver = new TopologyTestDriver(PageViews.topology(), properties())) {
      var views = driver.createInputTopic("views", new LongSerializer(), new StringSerializer());
      var hours =
          driver.createOutputTopic(
              "hourly-views", new LongDeserializer(), new StringDeserializer());
      views.pipeInput(7L, "/home", Instant.parse("2026-01-05T09:10:00Z"));
      views.pipeInput(8L, "/home", Instant.parse("2026-01-05T09:20:00Z"));
      views.pipeInput(7L, "/cart", Instant.parse("2026-01-05T09:59:59Z"));
      views.pipeInput(7L, "/paid", Instant.parse("2026-01-05T10:00:00Z"));

      assertThat(hours.readKeyValuesToList())
          .containsExactly(
              KeyValue.pair(7L, "2026-01-05T09:00:00Z 1"),
              KeyValue.pair(8L, "2026-01-05T09:00:00Z 1"),
              KeyValue.pair(7L, "2026-01-05T09:00:00Z 2"),
              KeyValue.pair(7L, "2026-01-05T10:00:00Z 1"));
    }
  }

  @Test
  void keepsBothStoresInPackTree() {
    try (var driver = new TopologyTestDriver(PageViews.topology(), properties())) {
      assertThat(driver.getAllStateStores()).containsOnlyKeys("totals", "hours");
      Path stores = stateDirectory.resolve("page-views/0_0/packtree");
      assertThat(stores.resolve("totals/data.packtree")).isRegularFile();
      assertThat(stores.resolve("hours/data.packtree")).isRegularFile();
    }
  }
}
