package io.packtree.internal.kafka.takeover;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.packtree.internal.kafka.rocksdb.UnreadableException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.query.Position;

/** What RocksDB's databases say of a store's last commit. Before Kafka 4.3 they say nothing. */
final class RocksDbCommit {
  static final String FAMILY = "offsets";

  private final Map<TopicPartition, Long> offsets = new HashMap<>();
  private final Position position = Position.emptyPosition();
  private boolean wasLeftOpen;
  private boolean isRecorded;

  /** After a kill, segments can differ in their offsets. Only the lowest is true of them all. */
  Map<TopicPartition, Long> offsets() {
    return offsets;
  }

  Position position() {
    return position;
  }

  /** Whether a database was written out while it was open, and then never closed. */
  boolean wasLeftOpen() {
    return wasLeftOpen;
  }

  /**
   * Whether {@link #wasLeftOpen} is all there is to know. A transactional store records commits but
   * no status, since nothing uncommitted reaches its files. Any other records its status first.
   */
  boolean isRecorded() {
    return isRecorded;
  }

  /** A store whose entries were all deleted still has one. */
  boolean hasPosition() {
    return !position.getTopics().isEmpty();
  }

  void add(RocksDbReader database) throws UnreadableException {
    database.scan(FAMILY, this::add);
  }

  private void add(byte[] key, byte[] bytes) throws UnreadableException {
    isRecorded = true;
    String name = new String(key, UTF_8);
    ByteBuffer value = ByteBuffer.wrap(bytes);
    try {
      switch (name) {
        case "status" -> wasLeftOpen |= value.getLong() != 0;
        case "position" -> addPosition(value);
        default -> offsets.merge(partitionNamed(name), value.getLong(), Math::min);
      }
    } catch (BufferUnderflowException | IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new UnreadableException("RocksDB's record \"" + name + "\" has an unknown form", e);
    }
  }

  private static TopicPartition partitionNamed(String name) {
    int dash = name.lastIndexOf('-');
    return new TopicPartition(name.substring(0, dash), Integer.parseInt(name.substring(dash + 1)));
  }

  /** Version 0, then each topic with its partitions and their offsets. */
  private void addPosition(ByteBuffer in) {
    if (in.get() != 0) {
      throw new IllegalArgumentException("Not version 0");
    }
    for (int topics = in.getInt(); topics > 0; topics--) {
      int length = in.getInt();
      String topic = UTF_8.decode(in.slice(in.position(), length)).toString();
      in.position(in.position() + length);
      for (int partitions = in.getInt(); partitions > 0; partitions--) {
        position.withComponent(topic, in.getInt(), in.getLong());
      }
    }
  }

  /** Before 4.3, the position is in a file. */
  void addPosition(Map<TopicPartition, Long> inputs) {
    inputs.forEach((input, at) -> position.withComponent(input.topic(), input.partition(), at));
  }
}
