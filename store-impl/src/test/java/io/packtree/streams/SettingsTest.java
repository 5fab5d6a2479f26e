package io.packtree.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.packtree.codecs.Codec;
import io.packtree.internal.kafka.settings.Settings;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  private static final String INTERVAL = "packtree.checkpoint.interval.ms";

  private static Settings with(String name, Object value) {
    return Settings.of(Map.of(name, value), Map.of());
  }

  @ParameterizedTest
  @CsvSource({
    "packtree.cach.bytes, 1000000, packtree.cache.bytes",
    "PackTree.codec, bp128, packtree.codec",
    "packtree.codec, lz4, bp128",
    "packtree.codec, '', bp128",
    "packtree.cache.bytes, 10s, whole number of bytes",
    "packtree.cache.bytes, PT100S, a size such as 256MB",
    "packtree.cache.bytes, '1,5GB', a size such as 256MB",
    "packtree.cache.bytes, 1.000.000, a size such as 256MB",
    "packtree.cache.bytes, MB, a size such as 256MB",
    "packtree.cache.bytes, '', a size such as 256MB",
    "packtree.cache.bytes, 63k, at least 65536",
    "packtree.cache.bytes, -1GB, at least 65536",
    "packtree.cache.bytes, 8388608TB, at most 9223372036854775807 bytes",
    "packtree.cache.bytes, 16777217TB, at most 9223372036854775807 bytes",
    "packtree.checkpoint.interval.ms, 9223372036854775808, at most 9223372036854775807",
    "packtree.checkpoint.interval.ms, 64MB, a time such as 500ms",
    "packtree.checkpoint.interval.ms, 1h30m, a time such as 500ms",
    "packtree.checkpoint.interval.ms, 10.000, whole number of milliseconds",
    "packtree.checkpoint.interval.ms, -0.1ms, at least 0",
    "packtree.cache.bytes, 100, at least 65536",
    "packtree.checkpoint.interval.ms, -1, at least 0",
    "packtree.checkpoint.max.age.ms, 1.5, whole number of milliseconds",
    "packtree.commit.sync, !true, true or false",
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

  @ParameterizedTest
  @CsvSource({
    "65536, 65536",
    "+0065536, 65536",
    "1_000_000, 1000000",
    "70000B, 70000",
    "64k, 65536",
    "256MB, 268435456",
    "256mb, 268435456",
    "256MiB, 268435456",
    "256Mi, 268435456",
    "512m, 536870912",
    "' 64 MB\t', 67108864",
    "'\u00a064\u00a0MB', 67108864",
    "0.5GiB, 536870912",
    ".25g, 268435456",
    "0.1GB, 107374183",
    "0.0001220703125TB, 134217728"
  })
  void aSizeMayHaveAUnit(String typed, long bytes) {
    assertThat(with("packtree.cache.bytes", typed).cacheBytes()).hasValue(bytes);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0",
    "-0, 0",
    "\u0664\u0662, 42",
    "9223372036854775807, 9223372036854775807",
    "500ms, 500",
    "500MS, 500",
    "0.1ms, 1",
    "10s, 10000",
    "1.1s, 1100",
    "10 seconds, 10000",
    "5m, 300000",
    "5 min, 300000",
    "12h, 43200000",
    "1.5d, 129600000",
    "PT1H30M, 5400000"
  })
  void aTimeMayHaveAUnit(String typed, long millis) {
    assertThat(with(INTERVAL, typed).checkpointIntervalMs()).isEqualTo(millis);
    assertThat(with("packtree.checkpoint.max.age.ms", typed).checkpointMaxAgeMs())
        .isEqualTo(millis);
  }

  @Test
  void aValueMayBeAnObject() {
    for (Object value :
        List.of(
            20_000_000,
            20_000_000L,
            2e7,
            2e7f,
            new BigDecimal("2.0E+7"),
            new AtomicLong(20_000_000),
            Duration.ofSeconds(20_000))) {
      assertThat(with(INTERVAL, value).checkpointIntervalMs()).isEqualTo(20_000_000);
    }
    assertThat(with("packtree.commit.sync", false).commitSync()).isFalse();
  }

  @Test
  void anObjectThatIsNoTimeIsRefused() {
    for (Object value :
        Arrays.asList(
            null, 1.5, Double.NaN, 1e30, Duration.ofNanos(-1), ChronoUnit.FOREVER.getDuration())) {
      Map<String, ?> settings = Collections.singletonMap(INTERVAL, value);
      assertThatThrownBy(() -> PackTreeStores.keyValueStore("store", settings))
          .isInstanceOf(ConfigException.class)
          .hasMessageContainingAll(INTERVAL, "value " + value);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aCodecMayBeWrittenInAnyCaseAndWithAnySeparator(Codec codec) {
    String label = codec.label();
    for (Object value :
        List.of(
            codec,
            codec.name(),
            label,
            " " + label + " ",
            label.replace("-", ""),
            label.replace('-', ' '),
            label.toUpperCase(Locale.forLanguageTag("tr")))) {
      assertThat(with("packtree.codec", value).codec()).isEqualTo(codec);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "packtree.cach.bytes, 1GB, packtree.cache.bytes",
    "packtree.cache.size, 1GB, packtree.cache.bytes",
    "packtree.cache-bytes, 1GB, packtree.cache.bytes",
    "packtree.cacheBytes, 1GB, packtree.cache.bytes",
    "PACKTREE.CACHE_BYTES, 1GB, packtree.cache.bytes",
    "'packtree.codec ', pfor, packtree.codec",
    "packtree.cdoec, pfor, packtree.codec",
    "packtree.checkpoint.interval, 10s, packtree.checkpoint.interval.ms",
    "packtree.checkpoint.age.ms, 1h, packtree.checkpoint.max.age.ms",
    "packtree.compression, true, packtree.compress.values",
    "packtree.sync, true, packtree.commit.sync",
    "packtree.codec, bp182, bp128",
    "packtree.codec, SMID_FOR, simd-for",
    "packtree.codec, varint, varint-gb",
    "packtree.codec, masked, masked-vbyte",
    "packtree.commit.sync, flase, false",
    "packtree.cache.bytes, 256MBB, 256MB",
    "packtree.checkpoint.interval.ms, 10 secnods, 10 seconds"
  })
  void aMisspellingNamesTheNearestRightOne(String name, String value, String meant) {
    assertThatThrownBy(() -> with(name, value))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("Did you mean " + meant + "?");
  }

  @ParameterizedTest
  @CsvSource({
    "packtree.home, /opt",
    "packtree., 1",
    "packtree.codec, zstd",
    "packtree.cache.bytes, 10s",
    "packtree.cache.bytes, 1KiB"
  })
  void nothingIsSuggestedIfNothingIsNear(String name, String value) {
    assertThatThrownBy(() -> with(name, value))
        .isInstanceOf(ConfigException.class)
        .hasMessageNotContaining("Did you mean");
  }

  @ParameterizedTest
  @ValueSource(strings = {"codec", "packtre.codec", "pack-tree.codec", "PACKTREE_CODEC"})
  void aStoresOwnSettingWithoutTheRightPrefixIsRefused(String name) {
    assertThatThrownBy(() -> PackTreeStores.keyValueStore("store", Map.of(name, "none")))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(name + ". Did you mean packtree.codec?");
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
