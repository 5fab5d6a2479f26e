package io.packtree.internal.kafka.takeover;

import io.packtree.internal.kafka.open.ValueUpgrade;
import io.packtree.internal.kafka.rocksdb.UnreadableException;
import io.packtree.internal.kafka.spec.Layout;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.spec.ValueFormat;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Survey} has found RocksDB's rows to be.
 *
 * @param formats that of each column family with entries
 */
record RocksDbKind(RocksDbLayout layout, boolean hasDuplicates, Map<Family, ValueFormat> formats) {
  /** Null for duplicates in order of time, which is also how a join buffers its grace period. */
  private @Nullable Layout counterpart() {
    if (!hasDuplicates) {
      return layout.counterpart;
    }
    return layout == RocksDbLayout.WINDOWS ? Layout.DUPLICATE_WINDOW : null;
  }

  String describe() {
    Layout known = counterpart();
    if (known == null) {
      return "a time-ordered buffer";
    }
    return formats.isEmpty()
        ? "the index of a %s store".formatted(known.label())
        : "a %s %s store".formatted(known.label(), Collections.max(formats.values()));
  }

  /** How the values of each column family become the store's, in the order of the families. */
  Map<Family, ValueUpgrade> upgradesTo(StoreSpec target) throws UnreadableException {
    Layout known = counterpart();
    Map<Family, ValueUpgrade> upgrades = new EnumMap<>(Family.class);
    for (var family : formats.entrySet()) {
      ValueUpgrade upgrade =
          known == null ? null : ValueUpgrade.from(known, family.getValue(), target);
      if (upgrade == null) {
        throw new UnreadableException(
            "RocksDB's rows are those of %s, and it is now a %s store"
                .formatted(describe(), target.kind()));
      }
      upgrades.put(family.getKey(), upgrade);
    }
    return upgrades;
  }
}
