package io.packtree.internal.kafka.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.codecs.Codec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.utils.LogCaptureAppender;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SettingWarningsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "packtre.codec",
        "pakctree.codec",
        "pactree.codek",
        "pack.tree.codec",
        "packtree-codec",
        "PACKTREE_CODEC",
        "consumer.packtree.codec"
      })
  void aNameWithoutTheRightPrefixIsIgnoredWithOneWarning(String name) {
    assertThat(warningsOf(Map.of(name, "none")))
        .containsExactly("PackTree ignores " + name + ". Did you mean packtree.codec?");
    assertThat(warningsOf(Map.of(name, "none"))).isEmpty();
    assertThat(Settings.of(Map.of(name, "none"), Map.of()).codec()).isEqualTo(Codec.BP128);
  }

  @Test
  void aStraySpaceInANameIsShown() {
    assertThat(warningsOf(Map.of(" packtree.codec", "none")))
        .containsExactly("PackTree ignores \" packtree.codec\". Did you mean packtree.codec?");
  }

  @Test
  void thePropertiesOfOthersAreLeftAlone() {
    Map<String, Object> properties = new HashMap<>();
    StreamsConfig.configDef().names().forEach(name -> properties.put(name, ""));
    ConsumerConfig.configNames().forEach(name -> properties.put(name, ""));
    ProducerConfig.configNames().forEach(name -> properties.put(name, ""));
    List.of("codec", "cache.bytes", "backtrace.codec", "shop.packtree.enabled")
        .forEach(name -> properties.put(name, ""));

    assertThat(warningsOf(properties)).isEmpty();
  }

  @Test
  void aSystemPropertyGetsAWarningUnlessTheApplicationPassesItOn() {
    System.setProperty("packtree.codec", "none");
    try {
      assertThat(warningsOf(Map.of("packtree.codec", "none"))).isEmpty();
      assertThat(warningsOf(Map.of()))
          .singleElement()
          .asString()
          .contains("does not read the system property packtree.codec");
      assertThat(Settings.of(Map.of(), Map.of()).codec()).isEqualTo(Codec.BP128);
    } finally {
      System.clearProperty("packtree.codec");
    }
  }

  @Test
  void aCacheThatTheHeapCannotHoldIsReducedWithAWarning() {
    long heap = Runtime.getRuntime().maxMemory();
    for (long bytes : new long[] {heap - 1, heap, 10 * heap, Long.MAX_VALUE}) {
      Map<String, ?> properties = Map.of("packtree.cache.bytes", bytes);
      assertThat(warningsOf(properties))
          .singleElement()
          .asString()
          .contains("packtree.cache.bytes is " + bytes, "has " + heap + " bytes", "-Xmx");
      assertThat(Settings.of(properties, Map.of()).cacheBytes()).hasValue(heap / 4 * 3);
    }
    assertThat(warningsOf(Map.of("packtree.cache.bytes", heap / 4 * 3))).isEmpty();
  }

  private static List<String> warningsOf(Map<String, ?> properties) {
    try (LogCaptureAppender log = LogCaptureAppender.createAndRegister(SettingWarnings.class)) {
      Settings.of(properties, Map.of());
      return log.getMessages("WARN");
    }
  }
}
