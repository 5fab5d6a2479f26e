package io.packtree.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.streams.DslStoreFormat.HEADERS;
import static org.apache.kafka.streams.DslStoreFormat.PLAIN;
import static org.apache.kafka.streams.DslStoreFormat.TIMESTAMPED;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SplittableRandom;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.test.InternalMockProcessorContext;
import org.apache.kafka.test.StreamsTestUtils;

/** Each layout that the DSL asks for, as a store of bytes named "store" on RocksDB or PackTree. */
enum Shape {
  KEY_VALUE(PLAIN, TIMESTAMPED, HEADERS),
  WINDOWS(PLAIN, TIMESTAMPED, HEADERS),
  DUPLICATES(PLAIN, HEADERS),
  CLOSING_WINDOWS(TIMESTAMPED, HEADERS),
  CLOSING_SLIDING_WINDOWS(TIMESTAMPED, HEADERS),
  SESSIONS(PLAIN, HEADERS),
  CLOSING_SESSIONS(PLAIN, HEADERS);

  static final long INPUT_OFFSET = 41;

  /** Writes are spread over all of it, which makes two segments. */
  private static final Duration RETENTION = Duration.ofMinutes(2);

  @SuppressWarnings("ImmutableEnumChecker") // It is a List.of.
  final List<DslStoreFormat> formats;

  Shape(DslStoreFormat... formats) {
    this.formats = List.of(formats);
  }

  boolean hasSessions() {
    return this == SESSIONS || this == CLOSING_SESSIONS;
  }

  StateStore create(DslStoreSuppliers suppliers, DslStoreFormat format) {
    if (this == KEY_VALUE) {
      return suppliers.keyValueStore(new DslKeyValueParams("store", format)).get();
    }
    EmitStrategy strategy =
        name().startsWith("CLOSING") ? EmitStrategy.onWindowClose() : EmitStrategy.onWindowUpdate();
    if (hasSessions()) {
      return suppliers
          .sessionStore(new DslSessionParams("store", RETENTION, strategy, format))
          .get();
    }
    Duration size = Duration.ofMillis(10);
    boolean slides = this == CLOSING_SLIDING_WINDOWS;
    return suppliers
        .windowStore(
            new DslWindowParams(
                "store", RETENTION, size, this == DUPLICATES, strategy, slides, format))
        .get();
  }

  StateStore openOnRocksDb(Path task, DslStoreFormat format) {
    return openOnRocksDb(task, format, Map.of());
  }

  StateStore openOnRocksDb(Path task, DslStoreFormat format, Map<String, ?> settings) {
    Properties properties = StreamsTestUtils.getStreamsConfig();
    properties.putAll(settings);
    StateStore store = create(BuiltInDslStoreSuppliers.ROCKS_DB, format);
    var context = new InternalMockProcessorContext<>(task.toFile(), new StreamsConfig(properties));
    context.setRecordContext(
        new ProcessorRecordContext(0, INPUT_OFFSET, 0, FakeContext.INPUT, new RecordHeaders()));
    store.init(context, store);
    return store;
  }

  StateStore openOnPackTree(
      Path task,
      DslStoreFormat format,
      RecoveryTestBase.Context context,
      Map<String, ?> properties) {
    StateStore store = create(new PackTreeDslStoreSuppliers(), format);
    store.init(RecoveryTestBase.contextOf(context, task, properties), store);
    return store;
  }

  /**
   * Puts and deletes. Some keys are prefixes of others, and each seed repeats some of another's.
   */
  void write(StateStore store, long seed, int count) {
    SplittableRandom random = new SplittableRandom(seed);
    for (int i = 0; i < count; i++) {
      byte[] key = Integer.toString(random.nextInt(count)).getBytes(UTF_8);
      long timeMs = random.nextInt(4) * 30_000L + 5;
      byte[] value = new byte[9 + random.nextInt(40)];
      random.nextBytes(value);
      value[0] = 0; // No headers, to a store that expects some.
      put(store, Bytes.wrap(key), timeMs, random.nextInt(6) == 0 ? null : value);
    }
  }

  void put(StateStore store, Bytes key, long timeMs, byte[] value) {
    if (this == KEY_VALUE) {
      asKeyValue(store).put(key, value);
    } else if (hasSessions()) {
      Timeline.asSessions(store)
          .put(new Windowed<>(key, new SessionWindow(timeMs - 3, timeMs)), value);
    } else {
      Timeline.asWindows(store).put(key, value, timeMs);
    }
  }

  @SuppressWarnings("unchecked")
  static KeyValueStore<Bytes, byte[]> asKeyValue(StateStore store) {
    return (KeyValueStore<Bytes, byte[]>) store;
  }

  /** Sorted, since other tests compare the order of scans. */
  List<String> contents(StateStore store) {
    try (KeyValueIterator<?, byte[]> entries = scan(store)) {
      List<String> lines = new ArrayList<>();
      entries.forEachRemaining(
          entry -> lines.add(entry.key + "=" + HexFormat.of().formatHex(entry.value)));
      return lines.stream().sorted().toList();
    }
  }

  private KeyValueIterator<?, byte[]> scan(StateStore store) {
    return switch (this) {
      case KEY_VALUE -> asKeyValue(store).all();
      case SESSIONS -> Timeline.asSessions(store).fetch(null, null);
      case CLOSING_SESSIONS -> Timeline.asSessions(store).findSessions(0, RETENTION.toMillis());
      default -> Timeline.asWindows(store).fetchAll(0, RETENTION.toMillis());
    };
  }

  List<String> contentsAndClose(StateStore store) {
    try {
      return contents(store);
    } finally {
      store.close();
    }
  }
}
