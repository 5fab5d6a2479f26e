package io.packtree.internal.kafka.directory;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.checkpoint.Commit;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.kafka.spec.StoreMetadata;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * How a checkpoint stands to its changelog, and to the store that runs on from it. The store keeps
 * this in a small file, along with the commit that it is about. It vouches for no other commit.
 *
 * @param currentAtMs when the checkpoint was last known to hold all of its changelog. The age of a
 *     checkpoint counts from here. It is earlier than the commit if the store lagged then
 * @param lag why the running store has more than the checkpoint
 * @param lastWriteMs about when the store was last written, if the checkpoint lacks that, or -1
 * @param position the input offsets that the store had reached by then, or none
 */
public record Freshness(
    long currentAtMs, Lag lag, long lastWriteMs, Map<TopicPartition, Long> position) {
  public static final String FILE = "freshness";

  private static final int VERSION = 1;
  private static final int LARGEST_FILE_BYTES = 1 << 20;

  /** The file is written in place, so a reader beside the store may meet half a write. */
  private static final int READ_ATTEMPTS = 3;

  /** The names are stored on disk. */
  public enum Lag {
    /** The store has left no word about this checkpoint. */
    UNKNOWN,
    /** The checkpoint has every write. */
    NONE,
    /** The next regular commit and checkpoint will bring the rest. */
    NEXT_COMMIT,
    /** Under exactly-once without transactional stores, Streams never commits a running store. */
    EXACTLY_ONCE,
    /** Before Kafka 4.3, and for a global store, Streams commits only every 10,000 offsets. */
    OFFSET_THRESHOLD,
    /** The store is restoring or a standby, and the changelog may be further still. */
    REPLAY
  }

  /** Takes no lock. Without a sound file about this commit, the commit's own time counts. */
  public static Freshness read(Disk disk, Commit checkpoint) throws IOException {
    for (int attempt = 0; attempt < READ_ATTEMPTS && disk.exists(FILE); attempt++) {
      try (Disk.File file = disk.open(FILE)) {
        byte[] bytes = new byte[(int) Math.min(file.size(), LARGEST_FILE_BYTES)];
        file.read(0, bytes, bytes.length);
        return decode(bytes, checkpoint);
      } catch (MalformedException | IOException e) {
        // The file is only advice, so a store opens without it.
      }
    }
    return unknown(checkpoint.timeMs());
  }

  public static Freshness unknown(long currentAtMs) {
    return new Freshness(currentAtMs, Lag.UNKNOWN, -1, Map.of());
  }

  private static Freshness decode(byte[] file, Commit checkpoint) {
    ByteReader frame = new ByteReader(file, file.length);
    int checksum = frame.i32();
    byte[] body = frame.bytes();
    require(checksum == Extent.checksum(body, body.length), "its checksum is wrong");
    ByteReader in = new ByteReader(body, body.length);
    require(in.varint() == VERSION, "it has another version");
    long commitMs = in.varint();
    byte[] metadata = in.bytes();
    Freshness stored =
        new Freshness(in.varint(), lagOf(in.text()), in.varint(), StoreMetadata.readOffsets(in));
    if (commitMs == checkpoint.timeMs() && Arrays.equals(metadata, checkpoint.metadata())) {
      return stored;
    }
    // Word of another commit can only raise doubt: a store that lagged then may have lagged since.
    return unknown(
        stored.lag == Lag.REPLAY
            ? Math.min(stored.currentAtMs, checkpoint.timeMs())
            : checkpoint.timeMs());
  }

  private static Lag lagOf(String name) {
    return Arrays.stream(Lag.values())
        .filter(lag -> lag.name().equals(name))
        .findAny()
        .orElseThrow(() -> new MalformedException("it names an unknown lag"));
  }

  /** Files it as being about that commit. It is not synced, since its loss harms no entry. */
  public void write(Disk disk, Commit checkpoint) throws IOException {
    ByteWriter out =
        new ByteWriter().varint(VERSION).varint(checkpoint.timeMs()).bytes(checkpoint.metadata());
    out.varint(currentAtMs).text(lag.name()).varint(lastWriteMs);
    StoreMetadata.write(position, out);
    byte[] body = out.toArray();
    byte[] framed = new ByteWriter().i32(Extent.checksum(body, body.length)).bytes(body).toArray();
    try (Disk.File file = disk.open(FILE)) {
      file.write(0, framed, framed.length);
    }
  }
}
