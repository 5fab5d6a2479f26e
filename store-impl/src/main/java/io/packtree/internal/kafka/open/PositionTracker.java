package io.packtree.internal.kafka.open;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/**
 * The input offsets that a store's writes came from. Updating a {@link Position} allocates, so the
 * newest offset waits in a field until someone asks. Guarded by the database's lock.
 */
final class PositionTracker {
  private final StateStoreContext context;
  private Position position = Position.emptyPosition();

  /** The inputs whose offsets come from an earlier run. They may have been reset since. */
  private final Set<TopicPartition> inherited = new HashSet<>();

  private @Nullable String topic;
  private int partition;
  private long offset;

  PositionTracker(StateStoreContext context) {
    this.context = context;
  }

  void resumeFrom(Position stored) {
    position.merge(stored);
    inherited.addAll(toOffsets().keySet());
  }

  /** Notes the record being processed. A punctuation has none. */
  void advance() {
    Optional<RecordMetadata> current = context.recordMetadata();
    if (current == null || current.isEmpty()) {
      return;
    }
    RecordMetadata record = current.get();
    String recordTopic = record.topic();
    if (recordTopic == null) {
      return;
    }
    if (recordTopic.equals(topic) && record.partition() == partition) {
      offset = Math.max(offset, record.offset());
    } else {
      catchUp();
      if (!inherited.isEmpty()) {
        forgetInherited(new TopicPartition(recordTopic, record.partition()));
      }
      topic = recordTopic;
      partition = record.partition();
      offset = record.offset();
    }
  }

  /** A position only grows, so one that may have to go back is made anew. */
  private void forgetInherited(TopicPartition input) {
    if (inherited.remove(input)) {
      Map<TopicPartition, Long> others = toOffsets();
      others.remove(input);
      position = Position.emptyPosition();
      others.forEach((other, at) -> position.withComponent(other.topic(), other.partition(), at));
    }
  }

  private void catchUp() {
    if (topic != null) {
      position.withComponent(topic, partition, offset);
    }
  }

  /** Not a copy: Streams asks for it on every write. */
  Position position() {
    catchUp();
    return position;
  }

  Map<TopicPartition, Long> toOffsets() {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    for (String name : position().getTopics()) {
      position
          .getPartitionPositions(name)
          .forEach((number, at) -> offsets.put(new TopicPartition(name, number), at));
    }
    return offsets;
  }
}
