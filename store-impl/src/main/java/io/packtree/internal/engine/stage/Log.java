package io.packtree.internal.engine.stage;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.jvm.Prefetch;
import java.util.Arrays;

/**
 * Entries in the order of their arrival, in a few large arrays. Each has an address, and later ones
 * have higher addresses. One thread appends, and any may read what it has been told of.
 */
final class Log {
  private static final int OFFSET_BITS = 22;
  private static final int OFFSET_MASK = (1 << OFFSET_BITS) - 1;

  /** With its header, an array then fills whole regions of the collector. */
  static final int LARGEST_CHUNK_BYTES = (1 << OFFSET_BITS) - 64;

  private static final int MOST_CHUNKS = Integer.MAX_VALUE >> OFFSET_BITS;

  /** The key's length plus one, so that 0 ends a chunk, and the value's marked length. */
  static final int HEADER_BYTES = Long.BYTES;

  private volatile byte[][] chunks = {};
  private int end;

  /** The address that follows every entry. */
  int end() {
    return end;
  }

  boolean hasRoomFor(int entryBytes) {
    int last = chunks.length - 1;
    return end >>> OFFSET_BITS == last && entryBytes <= chunks[last].length - offset(end);
  }

  boolean canGrow() {
    return chunks.length < MOST_CHUNKS;
  }

  /** A chunk that is larger than {@link #LARGEST_CHUNK_BYTES} is for exactly one entry. */
  void grow(int chunkBytes) {
    byte[][] grown = Arrays.copyOf(chunks, chunks.length + 1);
    grown[chunks.length] = new byte[chunkBytes];
    end = chunks.length << OFFSET_BITS;
    chunks = grown;
  }

  /** Drops the entries. A reader that is still at work gets an exception, and no wrong bytes. */
  void clear() {
    chunks = new byte[0][];
  }

  /** Needs room. Returns the entry's address. */
  int append(byte[] key, byte[] value, boolean isCompressed) {
    int address = end;
    byte[] chunk = chunk(address);
    int at = offset(address);
    ByteArrays.putI32(chunk, at, key.length + 1);
    ByteArrays.putI32(chunk, at + Integer.BYTES, Entries.markedLength(value, isCompressed));
    System.arraycopy(key, 0, chunk, at + HEADER_BYTES, key.length);
    System.arraycopy(value, 0, chunk, at + HEADER_BYTES + key.length, value.length);
    end = after(address, chunk, HEADER_BYTES + key.length + value.length);
    return address;
  }

  /** Returns false unless the value is as long as the one that it replaces. */
  boolean overwrite(int address, byte[] value, boolean isCompressed) {
    byte[] chunk = chunk(address);
    if (valueLength(chunk, address) != Entries.markedLength(value, isCompressed)) {
      return false;
    }
    System.arraycopy(value, 0, chunk, valueAt(chunk, address), value.length);
    return true;
  }

  /** The address itself, unless it is the unused end of a chunk. It must be below the end. */
  int entryFrom(int address) {
    return keyLength(chunk(address), address) < 0 ? nextChunk(address) : address;
  }

  /** What to give to {@link #entryFrom} for the next entry. */
  int after(int address) {
    byte[] chunk = chunk(address);
    int valueBytes = Entries.bytesOf(valueLength(chunk, address));
    return after(address, chunk, HEADER_BYTES + keyLength(chunk, address) + valueBytes);
  }

  private static int after(int address, byte[] chunk, int entryBytes) {
    boolean isLast = offset(address) + entryBytes + HEADER_BYTES > chunk.length;
    return isLast ? nextChunk(address) : address + entryBytes;
  }

  private static int nextChunk(int address) {
    return (address | OFFSET_MASK) + 1;
  }

  private byte[] chunk(int address) {
    return chunks[address >>> OFFSET_BITS];
  }

  private static int offset(int address) {
    return address & OFFSET_MASK;
  }

  private static int keyAt(int address) {
    return offset(address) + HEADER_BYTES;
  }

  private static int keyLength(byte[] chunk, int address) {
    return ByteArrays.i32(chunk, offset(address)) - 1;
  }

  private static int valueAt(byte[] chunk, int address) {
    return keyAt(address) + keyLength(chunk, address);
  }

  private static int valueLength(byte[] chunk, int address) {
    return ByteArrays.i32(chunk, offset(address) + Integer.BYTES);
  }

  int keyLength(int address) {
    return keyLength(chunk(address), address);
  }

  /** The {@linkplain ByteArrays#head head} of a key, less its first bytes. */
  long head(int address, int skipped) {
    return ByteArrays.head(chunk(address), keyAt(address) + skipped, keyLength(address) - skipped);
  }

  byte[] key(int address) {
    byte[] chunk = chunk(address);
    return Arrays.copyOfRange(chunk, keyAt(address), valueAt(chunk, address));
  }

  /** As it is stored. */
  byte[] value(int address) {
    byte[] chunk = chunk(address);
    int at = valueAt(chunk, address);
    int length = valueLength(chunk, address);
    return length < 0 ? TOMBSTONE : Arrays.copyOfRange(chunk, at, at + Entries.bytesOf(length));
  }

  /** As it was written. */
  byte[] value(int address, Decompressor decompressor) {
    if (!isCompressed(address)) {
      return value(address);
    }
    byte[] chunk = chunk(address);
    int at = valueAt(chunk, address);
    return decompressor.decompress(chunk, at, at + Entries.bytesOf(valueLength(chunk, address)));
  }

  boolean isCompressed(int address) {
    return Entries.marksCompressed(valueLength(chunk(address), address));
  }

  /** Adds entries to a list that has no more than so many bytes, and stops once it has. */
  void copyTo(Entries list, int[] addresses, int from, int to, int mostBytes) {
    // The entries lie scattered. Touching them in a tight loop lets their cache misses overlap.
    int touched = 0;
    for (int i = from; i < to; i++) {
      touched += touch(addresses[i]);
    }
    Prefetch.keep(touched);
    for (int i = from; i < to && list.dataLength() <= mostBytes; i++) {
      copyTo(list, addresses[i]);
    }
  }

  private int touch(int address) {
    byte[] chunk = chunk(address);
    return chunk[offset(address)] + chunk[Math.min(chunk.length - 1, offset(address) + 64)];
  }

  private void copyTo(Entries list, int address) {
    byte[] chunk = chunk(address);
    list.add(chunk, keyAt(address), keyLength(chunk, address), valueLength(chunk, address));
  }

  int[] addressesBetween(int from, int to) {
    int[] addresses = new int[1];
    int count = 0;
    for (int next = from; next < to; next = after(addresses[count++])) {
      addresses = count < addresses.length ? addresses : Arrays.copyOf(addresses, 4 * count);
      addresses[count] = entryFrom(next);
    }
    return count == addresses.length ? addresses : Arrays.copyOf(addresses, count);
  }

  /** Side by side, the keys take far fewer cache lines than they do among their values. */
  Entries keysAt(int[] addresses) {
    int keyBytes = 0;
    for (int address : addresses) {
      keyBytes += keyLength(address);
    }
    Entries keys = new Entries();
    keys.resize(addresses.length, keyBytes);
    for (int address : addresses) {
      byte[] chunk = chunk(address);
      keys.add(chunk, keyAt(address), keyLength(chunk, address), 0);
    }
    return keys;
  }

  int compare(int address, byte[] key) {
    byte[] chunk = chunk(address);
    return ByteArrays.compare(chunk, keyAt(address), keyLength(chunk, address), key, 0, key.length);
  }

  int compare(int address, int other) {
    byte[] chunk = chunk(address);
    byte[] otherChunk = chunk(other);
    return ByteArrays.compare(
        chunk,
        keyAt(address),
        keyLength(chunk, address),
        otherChunk,
        keyAt(other),
        keyLength(otherChunk, other));
  }
}
