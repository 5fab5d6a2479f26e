package io.packtree.internal.kafka.windows;

import io.packtree.internal.engine.database.Cursor;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/** A source of entries whose keys are {@link SegmentKeys}. */
interface Rows {
  Rows NONE = () -> null;

  /** Null at the end and ever after. */
  @Nullable KeyValue<byte[], byte[]> next();

  static Rows of(Cursor cursor) {
    return () -> cursor.next() ? new KeyValue<>(cursor.key(), cursor.value()) : null;
  }
}
