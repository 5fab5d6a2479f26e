package io.packtree.internal.kafka.open;

import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.database.Database;
import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.kafka.clock.Progress;
import io.packtree.internal.kafka.spec.Layout;
import io.packtree.internal.kafka.spec.StoreMetadata;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.spec.ValueFormat;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Brings values from an older format to a store's own. As on RocksDB, they gain the timestamp -1
 * and an empty list of headers.
 */
public final class ValueUpgrade {
  private final StoreSpec target;
  private final byte[] prefix;

  private ValueUpgrade(ValueFormat from, StoreSpec target) {
    this.target = target;
    ValueFormat to = target.format();
    int headerBytes = from != to && to == ValueFormat.HEADERS ? 1 : 0;
    boolean gainsTimestamp =
        from != to && from == ValueFormat.PLAIN && target.layout().hasTimestamps();
    prefix = new byte[headerBytes + (gainsTimestamp ? Long.BYTES : 0)];
    Arrays.fill(prefix, headerBytes, prefix.length, (byte) -1);
  }

  /**
   * Null if the store has another layout, if its format is the older one, since going back would
   * lose a part of each value, or if it needs timestamps that the values lack.
   */
  public static @Nullable ValueUpgrade from(Layout layout, ValueFormat format, StoreSpec target) {
    boolean isPossible =
        target.layout() == Layout.EXPIRING
            ? (layout == Layout.EXPIRING || layout == Layout.KEY_VALUE)
                && format == ValueFormat.TIMESTAMPED
            : layout == target.layout() && format.compareTo(target.format()) <= 0;
    return isPossible ? new ValueUpgrade(format, target) : null;
  }

  /** Null unless a store of that kind can become the target. */
  static @Nullable ValueUpgrade fromKind(String kind, StoreSpec target) {
    Layout layout = Layout.ofKind(kind);
    ValueFormat format = ValueFormat.ofKind(kind);
    return layout == null || format == null ? null : from(layout, format, target);
  }

  public byte[] apply(byte[] value) {
    if (prefix.length == 0) {
      return value;
    }
    byte[] upgraded = Arrays.copyOf(prefix, prefix.length + value.length);
    System.arraycopy(value, 0, upgraded, prefix.length, value.length);
    return upgraded;
  }

  /** One commit changes all values and the recorded kind, so a crash leaves the old store whole. */
  void rewrite(Database database, StoreMetadata stored) {
    Progress progress =
        new Progress(
            "Upgrading store %s from %s to %s"
                .formatted(target.name(), stored.kind(), target.kind()));
    try (Snapshot snapshot = database.snapshot()) {
      Cursor old = snapshot.cursor(target.layout().rows(), true);
      while (prefix.length > 0 && old.next()) {
        database.restore(sink -> sink.accept(old.key(), apply(old.value())));
        progress.add(1, old.key().length + old.value().length);
      }
    }
    database.commit(stored.withKind(target.kind()).encode());
    database.checkpoint();
    progress.finish();
  }
}
