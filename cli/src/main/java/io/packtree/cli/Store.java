package io.packtree.cli;

import io.packtree.internal.engine.database.Snapshot;
import io.packtree.internal.engine.entry.Horizon;
import io.packtree.internal.engine.inspect.ReadOnlyDatabase;
import io.packtree.internal.kafka.spec.ExpiryState;
import io.packtree.internal.kafka.spec.StoreMetadata;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a store's last checkpoint means to Streams, read without the application that wrote it. */
record Store(Path directory, ReadOnlyDatabase database, StoreMetadata metadata, Kind kind) {
  static Store of(Path directory, ReadOnlyDatabase database) {
    StoreMetadata metadata =
        database.metadata(bytes -> StoreMetadata.decode(bytes, "never committed"));
    return new Store(directory, database, metadata, Kind.of(metadata));
  }

  String kindName() {
    return metadata.kind().toLowerCase(Locale.ROOT);
  }

  /** Null before the first checkpoint. */
  @Nullable String commitTime() {
    return database.commit().exists() ? Times.format(database.commit().timeMs()) : null;
  }

  void scan(Keys keys, Predicate<Entry> visitor) {
    try (Snapshot snapshot = database.snapshot()) {
      ExpiryState expiry = metadata.expiry();
      kind.scan(
          snapshot.hideExpired(expiry == null ? Horizon.NONE : expiry.horizon()), keys, visitor);
    }
  }
}
