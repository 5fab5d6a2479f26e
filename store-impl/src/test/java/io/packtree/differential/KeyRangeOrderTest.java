package io.packtree.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.packtree.streams.PackTreeDslStoreSuppliers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.internals.LogContext;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.processor.internals.MockStreamsMetrics;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.ValueAndTimestamp;
import org.apache.kafka.streams.state.ValueTimestampHeaders;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.internals.ThreadCache;
import org.apache.kafka.test.InternalMockProcessorContext;
import org.apache.kafka.test.MockRecordCollector;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Under emit-on-close, RocksDB's order for a range of keys depends on how its store was chosen. */
class KeyRangeOrderTest {
  private static final String BY_KEY = "a0 a10 b0 b10";
  private static final String BY_TIME = "a0 b0 a10 b10";

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "TIMESTAMPED, false, false",
    "TIMESTAMPED, false, true",
    "TIMESTAMPED, true, false",
    "HEADERS, false, false",
    "HEADERS, true, false"
  })
  void isThatOfRocksDb(DslStoreFormat format, boolean sliding, boolean cached) throws IOException {
    assertThat(order(new PackTreeDslStoreSuppliers(), format, sliding, cached))
        .isIn(BY_KEY, BY_TIME)
        .isEqualTo(order(BuiltInDslStoreSuppliers.ROCKS_DB, format, sliding, cached));
  }

  @ParameterizedTest
  @CsvSource({"TIMESTAMPED, true", "HEADERS, false", "HEADERS, true"})
  void differsOnlyUnderTheRecordCache(DslStoreFormat format, boolean sliding) throws IOException {
    assertThat(order(BuiltInDslStoreSuppliers.ROCKS_DB, format, sliding, true)).isEqualTo(BY_KEY);
    assertThat(order(new PackTreeDslStoreSuppliers(), format, sliding, true)).isEqualTo(BY_TIME);
  }

  private String order(
      DslStoreSuppliers suppliers, DslStoreFormat format, boolean sliding, boolean cached)
      throws IOException {
    var supplier =
        suppliers.windowStore(
            new DslWindowParams(
                "store",
                Duration.ofHours(1),
                Duration.ofMillis(10),
                false,
                EmitStrategy.onWindowClose(),
                sliding,
                format));
    var text = Serdes.String();
    return format == DslStoreFormat.HEADERS
        ? order(
            Stores.timestampedWindowStoreWithHeadersBuilder(supplier, text, text),
            cached,
            ValueTimestampHeaders.make("value", 0, new RecordHeaders()))
        : order(
            Stores.timestampedWindowStoreBuilder(supplier, text, text),
            cached,
            ValueAndTimestamp.make("value", 0));
  }

  private <V> String order(
      StoreBuilder<? extends WindowStore<String, V>> builder, boolean cached, V value)
      throws IOException {
    WindowStore<String, V> store = (cached ? builder.withCachingEnabled() : builder).build();
    var context =
        new InternalMockProcessorContext<>(
            Files.createTempDirectory(directory, "task").toFile(),
            Serdes.String(),
            Serdes.String(),
            new MockRecordCollector(),
            new ThreadCache(new LogContext(), 1 << 20, new MockStreamsMetrics(new Metrics())));
    context.setRecordContext(new ProcessorRecordContext(0, 0, 0, "input", new RecordHeaders()));
    store.init(context, store);
    List<String> found = new ArrayList<>();
    try {
      for (String key : List.of("b", "a")) {
        store.put(key, value, 10);
        store.put(key, value, 0);
      }
      try (var windows = store.fetch("a", "b", 0, 10)) {
        windows.forEachRemaining(entry -> found.add(entry.key.key() + entry.key.window().start()));
      }
    } finally {
      store.close();
    }
    return String.join(" ", found);
  }
}
