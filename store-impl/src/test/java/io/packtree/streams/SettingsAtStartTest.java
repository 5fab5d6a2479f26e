package io.packtree.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.internal.kafka.settings.Settings;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.utils.LogCaptureAppender;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Without the DSL's suppliers, nothing reads the settings before a stream thread opens a store. */
class SettingsAtStartTest {
  @Test
  void aMistakeIsLoggedBeforeItEndsTheThread(@TempDir Path directory) {
    StateStore store = PackTreeStores.keyValueStore("totals").get();
    FakeContext context = new FakeContext(directory, Map.of("packtree.cach.bytes", 1 << 20));

    try (LogCaptureAppender log = LogCaptureAppender.createAndRegister(Settings.class)) {
      assertThatThrownBy(() -> context.open(store)).isInstanceOf(ConfigException.class);

      assertThat(log.getMessages("ERROR"))
          .singleElement()
          .asString()
          .startsWith("Unknown setting packtree.cach.bytes.")
          .contains("packtree.cache.bytes", "Store totals cannot open");
    }
  }
}
