package io.packtree.internal.engine.file;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The two copies of a file's header, of which one is durable and whole at every moment. */
record HeaderCopies(Disk.File file, String fileName) {
  /** The whole content of a new file. */
  static byte[] ofNewFile() {
    byte[] slots = new byte[Header.RESERVED_BYTES];
    byte[] header = Header.OF_NEW_FILE.encode();
    System.arraycopy(header, 0, slots, 0, Header.BYTES);
    System.arraycopy(header, 0, slots, Header.SLOT_BYTES, Header.BYTES);
    return slots;
  }

  /**
   * Returns the newest valid copy, once both hold it durably. That is not to be assumed even if
   * they read alike: after a failed sync, the kernel shows bytes that it will never write, and the
   * copy on disk still points to space that is about to be reused.
   */
  Header recover() throws IOException {
    Header first = read(0);
    Header second = read(Header.SLOT_BYTES);
    boolean firstCounts =
        second == null || (first != null && first.sequence() >= second.sequence());
    Header newest = firstCounts ? first : second;
    if (newest == null) {
      throw new DamagedFileException(fileName, "neither copy of its header is valid");
    }
    if (!(Header.OF_NEW_FILE.equals(first) && Header.OF_NEW_FILE.equals(second))) {
      // A killed process may have left the copy that counts in the kernel's cache only.
      file.sync();
      writeDurably(firstCounts ? Header.SLOT_BYTES : 0, newest);
      writeDurably(firstCounts ? 0 : Header.SLOT_BYTES, newest);
    }
    return newest;
  }

  private @Nullable Header read(long position) throws IOException {
    if (position + Header.BYTES > file.size()) {
      return null;
    }
    byte[] bytes = new byte[Header.BYTES];
    file.read(position, bytes, bytes.length);
    Header copy = Header.decode(bytes);
    if (copy != null && copy.version() > Header.VERSION) {
      throw new StorageException(
          ("%s has format version %d, and this PackTree reads up to version %d. Upgrade PackTree,"
                  + " or delete the store's directory to rebuild it from its changelog.")
              .formatted(fileName, copy.version(), Header.VERSION));
    }
    return copy;
  }

  /**
   * Makes all earlier writes durable, and then the header. The second copy gets the same content,
   * so that damage to one cannot silently turn the store back; the next call's first sync covers
   * it.
   */
  void write(Header next) throws IOException {
    file.sync();
    writeDurably(0, next);
    file.write(Header.SLOT_BYTES, next.encode(), Header.BYTES);
  }

  private void writeDurably(long position, Header header) throws IOException {
    file.write(position, header.encode(), Header.BYTES);
    file.sync();
  }
}
