package io.packtree.internal.kafka.takeover;

import io.packtree.internal.kafka.rocksdb.UnreadableException;
import java.util.Arrays;

/**
 * The column families in which Streams keeps entries. It moves an entry to the store's newest
 * family when it uses it, and the newer ones come later here.
 */
enum Family {
  DEFAULT("default"),
  TIMESTAMPS("keyValueWithTimestamp"),
  TIMESTAMPS_AND_HEADERS("keyValueWithTimestampAndHeaders"),
  WINDOW_HEADERS("windowKeyValueWithHeaders"),
  SESSION_HEADERS("sessionKeyValueWithHeaders");

  final String label;

  Family(String label) {
    this.label = label;
  }

  static Family named(String label) throws UnreadableException {
    return Arrays.stream(values())
        .filter(family -> family.label.equals(label))
        .findAny()
        .orElseThrow(
            () ->
                new UnreadableException("RocksDB has rows in the unknown column family " + label));
  }
}
