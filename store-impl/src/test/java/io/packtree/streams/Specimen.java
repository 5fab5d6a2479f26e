package io.packtree.streams;

import static io.packtree.internal.kafka.spec.ValueFormat.HEADERS;
import static io.packtree.internal.kafka.spec.ValueFormat.PLAIN;
import static io.packtree.internal.kafka.spec.ValueFormat.TIMESTAMPED;

import io.packtree.internal.kafka.spec.KafkaVersion;
import io.packtree.internal.kafka.spec.ValueFormat;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.internals.MaterializedInternal;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.internals.RocksDbTimeOrderedSessionBytesStoreSupplier;

/** One kind and format of store, on RocksDB or PackTree, and on any version of Kafka. */
record Specimen(Kind kind, ValueFormat format) {
  /** The name of a join's buffer has to end like this. */
  static final String NAME = "store-Buffer";

  static final Duration WINDOW = Duration.ofSeconds(1);

  enum Kind {
    KEY_VALUE,
    EXPIRING,
    VERSIONED,
    WINDOWS,
    DUPLICATES,
    CLOSING_WINDOWS,
    INDEXED_WINDOWS,
    SESSIONS,
    CLOSING_SESSIONS,
    UNINDEXED_SESSIONS,
    JOIN_BUFFER;

    List<ValueFormat> formats() {
      return switch (this) {
        case KEY_VALUE, WINDOWS, DUPLICATES -> List.of(PLAIN, TIMESTAMPED, HEADERS);
        case EXPIRING, VERSIONED -> List.of(TIMESTAMPED);
        case CLOSING_WINDOWS, INDEXED_WINDOWS -> List.of(TIMESTAMPED, HEADERS);
        case SESSIONS, CLOSING_SESSIONS -> List.of(PLAIN, HEADERS);
        case UNINDEXED_SESSIONS, JOIN_BUFFER -> List.of(PLAIN);
      };
    }

    /** An index makes no difference to the entries. */
    Kind apartFromIndex() {
      return switch (this) {
        case INDEXED_WINDOWS -> CLOSING_WINDOWS;
        case UNINDEXED_SESSIONS -> CLOSING_SESSIONS;
        default -> this;
      };
    }

    boolean hasSessions() {
      return name().endsWith("SESSIONS");
    }

    boolean hasWindows() {
      return name().endsWith("WINDOWS") || this == DUPLICATES;
    }
  }

  private static Stream<Specimen> allBut(Kind... missing) {
    return Arrays.stream(Kind.values())
        .filter(kind -> !List.of(missing).contains(kind))
        .flatMap(kind -> kind.formats().stream().map(format -> new Specimen(kind, format)))
        .filter(specimen -> specimen.format != HEADERS || KafkaVersion.AT_LEAST_4_3);
  }

  static List<Specimen> ofRocksDb() {
    return allBut(Kind.EXPIRING).toList();
  }

  static List<Specimen> ofPackTree() {
    return allBut(Kind.INDEXED_WINDOWS, Kind.UNINDEXED_SESSIONS, Kind.JOIN_BUFFER).toList();
  }

  /** The buffer's is that of the table that it joins. */
  StoreSupplier<?> onRocksDb(Duration retention) {
    return switch (kind) {
      case VERSIONED -> Stores.persistentVersionedKeyValueStore(NAME, retention);
      case JOIN_BUFFER -> Stores.persistentVersionedKeyValueStore("table", retention);
      case UNINDEXED_SESSIONS ->
          new RocksDbTimeOrderedSessionBytesStoreSupplier(NAME, retention.toMillis(), false);
      default -> from(BuiltInDslStoreSuppliers.ROCKS_DB, retention);
    };
  }

  StateStore onPackTree(Duration retention) {
    return switch (kind) {
      case VERSIONED -> PackTreeStores.versionedKeyValueStore(NAME, retention).get();
      case EXPIRING ->
          new MaterializedInternal<>(
                  PackTreeStores.expiringTable(NAME, retention, Serdes.Long(), Serdes.Long()))
              .storeSupplier()
              .get();
      default -> from(new PackTreeDslStoreSuppliers(), retention).get();
    };
  }

  @SuppressWarnings("deprecation") // All that versions before 4.3 have.
  private StoreSupplier<?> from(DslStoreSuppliers suppliers, Duration retention) {
    boolean isStamped = format == TIMESTAMPED;
    boolean slides = kind == Kind.INDEXED_WINDOWS;
    boolean repeats = kind == Kind.DUPLICATES;
    EmitStrategy emit =
        slides || kind.name().startsWith("CLOSING")
            ? EmitStrategy.onWindowClose()
            : EmitStrategy.onWindowUpdate();
    if (kind.hasSessions()) {
      return suppliers.sessionStore(
          format == HEADERS
              ? new DslSessionParams(NAME, retention, emit, DslStoreFormat.HEADERS)
              : new DslSessionParams(NAME, retention, emit));
    }
    if (kind.hasWindows()) {
      return suppliers.windowStore(
          format == HEADERS
              ? new DslWindowParams(
                  NAME, retention, WINDOW, repeats, emit, slides, DslStoreFormat.HEADERS)
              : new DslWindowParams(NAME, retention, WINDOW, repeats, emit, slides, isStamped));
    }
    return suppliers.keyValueStore(
        format == HEADERS
            ? new DslKeyValueParams(NAME, DslStoreFormat.HEADERS)
            : new DslKeyValueParams(NAME, isStamped));
  }

  @Override
  public String toString() {
    return kind + " " + format;
  }
}
