package io.packtree.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.codecs.Codec;
import io.packtree.internal.state.Settings;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  @ParameterizedTest
  @CsvSource({
    "packtree.cach.bytes, 1000000, packtree.cache.bytes",
    "PackTree.codec, bp128, packtree.codec",
    "packtree.codec, lz4, bp128",
    "packtree.cache.bytes, 64MB, whole number of bytes",
    "packtree.cache.bytes, 100, at least 65536",
    "packtree.checkpoint.interval.ms, -1, at least 0",
    "packtree.checkpoint.max.age.ms, 1.5, whole number of milliseconds",
    "packtree.commit.sync, no, true or false",
    "packtree.iterator.idle.timeout.ms, 0, at least 1"
  })
  void aMistakeFailsAtStartAndSaysWhatIsAccepted(
      String name, String value, String accepted, @TempDir Path directory) {
    Map<String, ?> properties = Map.of(name, value);
    StateStore store = PackTreeStores.keyValueStore("store").get();

    assertThatThrownBy(() -> new PackTreeDslStoreSuppliers().configure(properties))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll(name, accepted);
    assertThatThrownBy(() -> new FakeContext(directory, properties).open(store))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll(name, accepted);
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void aCacheThatTheHeapCannotHoldIsRefusedWithBothFigures() {
    long heap = Runtime.getRuntime().maxMemory();
    for (long bytes : new long[] {heap - 1, heap, 10 * heap, Long.MAX_VALUE}) {
      assertThatThrownBy(() -> Settings.of(Map.of("packtree.cache.bytes", bytes), Map.of()))
          .isInstanceOf(ConfigException.class)
          .hasMessageContainingAll(
              "packtree.cache.bytes", "value " + bytes, heap + " bytes", "-Xmx");
    }
    assertThat(Settings.of(Map.of("packtree.cache.bytes", heap / 4 * 3), Map.of()).cacheBytes())
        .hasValue(heap / 4 * 3);
  }

  @Test
  void aStoresOwnSettingsOverrideTheApplications() {
    Settings settings =
        Settings.of(
            Map.of("packtree.codec", "bp128", "packtree.checkpoint.interval.ms", " 5 ", "other", 1),
            Map.of("packtree.codec", "none"));

    assertThat(settings.codec()).isEqualTo(Codec.NONE);
    assertThat(settings.checkpointIntervalMs()).isEqualTo(5);
  }

  @Test
  void aStoresOwnSettingsAreCheckedAtOnce() {
    assertThatThrownBy(() -> PackTreeStores.keyValueStore("store", Map.of("codec", "none")))
        .hasMessageContainingAll("Unknown setting codec", "packtree.codec");
    assertThatThrownBy(
            () -> PackTreeStores.keyValueStore("store", Map.of("packtree.cache.bytes", 1 << 20)))
        .hasMessageContaining("one budget for all stores");
  }
}
