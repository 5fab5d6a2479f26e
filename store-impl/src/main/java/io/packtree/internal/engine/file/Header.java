package io.packtree.internal.engine.file;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The root of a file, kept twice. The magic, the version and the checksum keep their places in
 * every format version, so that a newer file can be told from a damaged one.
 *
 * @param sequence grows with every header written; the higher valid copy counts
 * @param closedCleanly whether the checkpoint holds everything that the store was ever given
 * @param manifest the checkpoint, or null in a new file
 */
public record Header(int version, long sequence, boolean closedCleanly, @Nullable Extent manifest) {
  public static final int VERSION = 2;
  public static final int BYTES = 64;

  /** The copies lie in different disk blocks, so that one torn write cannot reach both. */
  public static final int SLOT_BYTES = 4096;

  public static final int RESERVED_BYTES = 2 * SLOT_BYTES;
  static final Header OF_NEW_FILE = new Header(VERSION, 0, false, null);

  private static final byte[] MAGIC = "PackTree".getBytes(StandardCharsets.US_ASCII);
  private static final int CHECKSUM_AT = BYTES - Integer.BYTES;

  /** The version stays, so a file of an older format remains one until its next checkpoint. */
  Header marked(boolean closedCleanly) {
    return new Header(version, sequence + 1, closedCleanly, manifest);
  }

  public Header next(boolean closedCleanly, Extent manifest) {
    return new Header(VERSION, sequence + 1, closedCleanly, manifest);
  }

  public byte[] encode() {
    ByteBuffer out = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
    out.put(MAGIC).putInt(version).putInt(closedCleanly ? 1 : 0).putLong(sequence);
    if (manifest != null) {
      out.putLong(manifest.address()).putInt(manifest.length()).putInt(manifest.checksum());
    }
    byte[] bytes = out.array();
    out.putInt(CHECKSUM_AT, Extent.checksum(bytes, CHECKSUM_AT));
    return bytes;
  }

  /** Returns null if the copy is torn or damaged. */
  public static @Nullable Header decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (!Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length)
        || in.getInt(CHECKSUM_AT) != Extent.checksum(bytes, CHECKSUM_AT)) {
      return null;
    }
    in.position(MAGIC.length);
    int version = in.getInt();
    boolean closedCleanly = in.getInt() == 1;
    long sequence = in.getLong();
    Extent manifest = new Extent(in.getLong(), in.getInt(), in.getInt());
    return version < 1 || (version <= VERSION && sequence < 0)
        ? null
        : new Header(version, sequence, closedCleanly, manifest.address() == 0 ? null : manifest);
  }
}
