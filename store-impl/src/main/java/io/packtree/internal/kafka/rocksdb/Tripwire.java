package io.packtree.internal.kafka.rocksdb;

import static io.packtree.internal.kafka.rocksdb.RocksDbFiles.CURRENT;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.LocalDisk;
import io.packtree.internal.kafka.directory.FileTrees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * An empty RocksDB database, in the place of a store's, that Streams cannot open. It has a column
 * family that Streams does not expect, and the error quotes that family's name: a message for the
 * user. Writing it needs no rocksdbjni.
 *
 * <p>Before Kafka 4.3, Streams ignores a segment that it cannot open. So a segmented store also
 * gets the message as a malformed line in its position file, which Streams reads next and quotes
 * too.
 *
 * @param position that file, or null for a store without segments
 */
public record Tripwire(Path task, Path directory, @Nullable Path position) {
  /** No database counts this far. */
  private static final String MANIFEST = "MANIFEST-7000000000000";

  private static final byte[] POINTER = (MANIFEST + "\n").getBytes(UTF_8);

  /** The version, the count of lines, and then the message. No topic has a colon in its name. */
  private static final String POSITION_START = "0\n1\nPackTree: ";

  // Fields of an edit in RocksDB's manifest.
  private static final int LOG_NUMBER = 2;
  private static final int NEXT_FILE_NUMBER = 3;
  private static final int LAST_SEQUENCE = 4;
  private static final int FAMILY_ID = 200;
  private static final int FAMILY_NAME = 201;

  private static final int WHOLE_RECORD = 1;
  private static final int CHECKSUM_MASK = 0xA282EAD8;

  public boolean isSet() throws IOException {
    return holds(directory.resolve(CURRENT), POINTER);
  }

  /** Whether a file is one by which some tripwire makes RocksDB fail. */
  static boolean isMarkedBy(Path file) throws IOException {
    String name = FileTrees.nameOf(file);
    return name.equals(CURRENT)
        ? holds(file, POINTER)
        : name.endsWith(".position") && isSpoiled(file);
  }

  boolean consistsOf(Path file) {
    return file.equals(directory.resolve(CURRENT))
        || file.equals(directory.resolve(MANIFEST))
        || file.equals(position);
  }

  /** What a user has to delete in order to be rid of it. */
  String describe() {
    return position == null ? directory.toString() : directory + " and " + position;
  }

  private static boolean holds(Path file, byte[] content) throws IOException {
    return Files.isRegularFile(file) && Arrays.equals(Files.readAllBytes(file), content);
  }

  /** A database that is there stays whole until one atomic and durable step ends it. */
  public void set(String message) throws IOException {
    Disk disk = new LocalDisk(Files.createDirectories(directory));
    byte[] manifest = manifest(message);
    if (!holds(directory.resolve(MANIFEST), manifest)) {
      disk.replace(MANIFEST, manifest);
      for (Path changed = directory; changed.startsWith(task); changed = parentOf(changed)) {
        new LocalDisk(changed).syncNames();
      }
    }
    if (!isSet()) {
      disk.replace(CURRENT, POINTER);
      disk.syncNames();
    }
    // Until that step, the position was part of RocksDB's state.
    if (position != null) {
      spoil(position, message);
    }
  }

  private static void spoil(Path position, String message) throws IOException {
    byte[] content = (POSITION_START + message + "\n").getBytes(UTF_8);
    if (!holds(position, content)) {
      Disk disk = new LocalDisk(parentOf(position));
      disk.replace(FileTrees.nameOf(position), content);
      disk.syncNames();
    }
  }

  private static boolean isSpoiled(Path position) throws IOException {
    return Files.isRegularFile(position)
        && Files.readString(position, ISO_8859_1).startsWith(POSITION_START);
  }

  /** Also removes what RocksDB has added in failing, and the directories that this leaves empty. */
  void clear() throws IOException {
    if (position != null && isSpoiled(position)) {
      Files.delete(position);
    }
    if (!isSet()) {
      return;
    }
    Files.delete(directory.resolve(CURRENT));
    for (Path file : RocksDbFiles.filesIn(directory)) {
      Files.delete(file);
    }
    Path left = directory.normalize();
    while (!left.equals(task.normalize()) && FileTrees.children(left).isEmpty()) {
      Files.delete(left);
      left = parentOf(left);
    }
  }

  private static Path parentOf(Path path) {
    return path.resolveSibling("");
  }

  private static byte[] manifest(String familyName) {
    ByteWriter emptyDatabase = new ByteWriter().varint(LOG_NUMBER).varint(0);
    emptyDatabase.varint(NEXT_FILE_NUMBER).varint(2).varint(LAST_SEQUENCE).varint(0);
    ByteWriter newFamily = new ByteWriter().varint(LOG_NUMBER).varint(0);
    newFamily.varint(FAMILY_ID).varint(1).varint(FAMILY_NAME).text(familyName);

    ByteWriter out = new ByteWriter();
    writeRecord(emptyDatabase.toArray(), out);
    writeRecord(newFamily.toArray(), out);
    return out.toArray();
  }

  /** u32 masked checksum of the type and the edit, u16 length, u8 type, edit. */
  private static void writeRecord(byte[] edit, ByteWriter out) {
    CRC32C checksum = new CRC32C();
    checksum.update(WHOLE_RECORD);
    checksum.update(edit);
    out.i32(Integer.rotateRight((int) checksum.getValue(), 15) + CHECKSUM_MASK);
    out.u8(edit.length).u8(edit.length >> 8).u8(WHOLE_RECORD);
    for (byte b : edit) {
      out.u8(b);
    }
  }
}
