package io.packtree.internal.state.rocksdb;

import static io.packtree.internal.state.ValueFormat.HEADERS;
import static io.packtree.internal.state.ValueFormat.PLAIN;
import static io.packtree.internal.state.ValueFormat.TIMESTAMPED;

import io.packtree.internal.state.Layout;
import io.packtree.internal.state.StoreSpec;
import io.packtree.internal.state.ValueFormat;
import io.packtree.internal.state.ValueUpgrade;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the rows of Streams' RocksDB stores as the records that a restore would bring. */
final class RocksDbRows {
  private static final byte TIME_FIRST = 0;
  private static final byte INDEX = 1;

  private final StoreSpec spec;
  private final Layout layout;

  RocksDbRows(StoreSpec spec) {
    this.spec = spec;
    this.layout = spec.layout();
  }

  /** Throws unless the store can take every row of the database. */
  void check(RocksDbReader database) throws UnreadableException {
    for (String family : familiesByFormat(database).values()) {
      upgradeOf(family);
    }
  }

  /**
   * RocksDB keeps each value format in a column family, and moves a row to the newest when it is
   * used. The newest come last here, so that they win.
   */
  void scan(RocksDbReader database, RocksDbReader.Visitor visitor) throws UnreadableException {
    for (String family : familiesByFormat(database).values()) {
      ValueUpgrade upgrade = upgradeOf(family);
      database.scan(
          family,
          (row, value) -> {
            byte[] key = changelogKey(row);
            if (layout == Layout.VERSIONED) {
              RocksDbVersions.check(row, value);
            }
            if (key != null) {
              visitor.visit(key, upgrade.apply(value));
            }
          });
    }
  }

  private Map<ValueFormat, String> familiesByFormat(RocksDbReader database)
      throws UnreadableException {
    Map<ValueFormat, String> families = new EnumMap<>(ValueFormat.class);
    for (String family : database.families()) {
      if (!family.equals(RocksDbCommit.FAMILY)) {
        families.put(formatOf(family), family);
      }
    }
    return families;
  }

  private ValueFormat formatOf(String family) throws UnreadableException {
    Map<String, ValueFormat> formats =
        switch (layout) {
          case KEY_VALUE, EXPIRING, WINDOW, DUPLICATE_WINDOW ->
              Map.of(
                  "default", PLAIN,
                  "keyValueWithTimestamp", TIMESTAMPED,
                  "keyValueWithTimestampAndHeaders", HEADERS);
          case VERSIONED -> Map.of("default", TIMESTAMPED);
          case TIME_ORDERED_WINDOW ->
              Map.of("default", TIMESTAMPED, "windowKeyValueWithHeaders", HEADERS);
          case SESSION, TIME_ORDERED_SESSION ->
              Map.of("default", PLAIN, "sessionKeyValueWithHeaders", HEADERS);
        };
    ValueFormat format = formats.get(family);
    if (format == null) {
      throw new UnreadableException(
          "RocksDB's state has the column family %s, which no %s store has"
              .formatted(family, layout.label()));
    }
    return format;
  }

  private ValueUpgrade upgradeOf(String family) throws UnreadableException {
    ValueFormat format = formatOf(family);
    ValueUpgrade upgrade = ValueUpgrade.from(format, spec);
    if (upgrade == null) {
      throw new UnreadableException(
          "RocksDB has its values in the %s format, and it is now a %s store"
              .formatted(format, spec.kind()));
    }
    return upgrade;
  }

  /** Null for an entry of an index, which the store makes anew. */
  private byte @Nullable [] changelogKey(byte[] row) throws UnreadableException {
    return switch (layout) {
      case KEY_VALUE, EXPIRING, VERSIONED, WINDOW, DUPLICATE_WINDOW, SESSION -> row;
      case TIME_ORDERED_WINDOW -> moveTimesBehindKey(row, Long.BYTES, Integer.BYTES);
      case TIME_ORDERED_SESSION -> moveTimesBehindKey(row, 2 * Long.BYTES, 0);
    };
  }

  /** From "0, times, key, tail" to "key, times, tail". */
  private byte @Nullable [] moveTimesBehindKey(byte[] row, int timeBytes, int tailBytes)
      throws UnreadableException {
    int keyBytes = row.length - 1 - timeBytes - tailBytes;
    if (keyBytes < 0 || (row[0] != TIME_FIRST && row[0] != INDEX)) {
      throw new UnreadableException(
          "RocksDB's keys are not those of a " + layout.label() + " store");
    }
    if (row[0] == INDEX) {
      return null;
    }
    return ByteBuffer.allocate(row.length - 1)
        .put(row, 1 + timeBytes, keyBytes)
        .put(row, 1, timeBytes)
        .put(row, row.length - tailBytes, tailBytes)
        .array();
  }
}
