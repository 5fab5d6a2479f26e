package io.packtree.query;

import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.utils.Bytes;

/**
 * An entry among the top or bottom N.
 *
 * @param keyBytes its key as the store has it
 * @param number the key or value that it was ranked by
 */
public record Ranked<N extends Number>(Bytes keyBytes, N number) {
  /** The key, read by a deserializer that needs no topic. */
  public <K> K key(Deserializer<K> deserializer) {
    return deserializer.deserialize(null, keyBytes.get());
  }
}
