package io.packtree.internal.kafka.spec;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.entry.Horizon;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/**
 * What is committed atomically with a store's data, and never among its keys.
 *
 * @param offsets the changelog offsets as Streams gave them, its markers included
 * @param position the input offsets that the data reflects
 * @param streamTimeMs the latest time that a store with retention has ever seen, or -1. It ends
 *     scans, and expires nothing: see {@link StreamTime}
 * @param segmentMs the segment length that such a store's keys were made with, or 0
 * @param expiry null unless it is an expiring store
 */
public record StoreMetadata(
    String kind,
    Map<TopicPartition, Long> offsets,
    Map<TopicPartition, Long> position,
    long streamTimeMs,
    long segmentMs,
    @Nullable ExpiryState expiry) {

  private static final Comparator<TopicPartition> ORDER =
      Comparator.comparing(TopicPartition::topic).thenComparing(TopicPartition::partition);

  /** Empty bytes are those of a store that was never committed. */
  public static StoreMetadata decode(byte[] bytes, String kindIfNew) {
    if (bytes.length == 0) {
      return new StoreMetadata(kindIfNew, Map.of(), Map.of(), -1, 0, null);
    }
    ByteReader in = new ByteReader(bytes, bytes.length);
    StoreMetadata metadata =
        new StoreMetadata(
            in.text(),
            readOffsets(in),
            readOffsets(in),
            in.varint(),
            in.varint(),
            in.position() < bytes.length ? readExpiry(in) : null);
    in.expectEnd();
    return metadata;
  }

  private static ExpiryState readExpiry(ByteReader in) {
    return new ExpiryState(
        new Horizon(in.varint(Long.MAX_VALUE)),
        new Horizon(in.varint(Long.MAX_VALUE)),
        in.varint(1) == 1);
  }

  public static Map<TopicPartition, Long> readOffsets(ByteReader in) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    for (int count = in.count(); count > 0; count--) {
      offsets.put(new TopicPartition(in.text(), (int) in.varint()), in.varint());
    }
    return offsets;
  }

  /** Equal metadata gives equal bytes, which is how a commit without news is recognised. */
  public byte[] encode() {
    ByteWriter out = new ByteWriter().text(kind);
    write(offsets, out);
    write(position, out);
    out.varint(streamTimeMs).varint(segmentMs);
    if (expiry != null) {
      out.varint(expiry.certain().ms())
          .varint(expiry.estimated().ms())
          .varint(expiry.isSweepDue() ? 1 : 0);
    }
    return out.toArray();
  }

  public static void write(Map<TopicPartition, Long> offsets, ByteWriter out) {
    out.varint(offsets.size());
    offsets.entrySet().stream()
        .sorted(Map.Entry.comparingByKey(ORDER))
        .forEach(
            entry ->
                out.text(entry.getKey().topic())
                    .varint(entry.getKey().partition())
                    .varint(entry.getValue()));
  }

  public StoreMetadata withKind(String other) {
    return new StoreMetadata(other, offsets, position, streamTimeMs, segmentMs, expiry);
  }

  public Position toPosition() {
    Position result = Position.emptyPosition();
    position.forEach(
        (input, offset) -> result.withComponent(input.topic(), input.partition(), offset));
    return result;
  }
}
