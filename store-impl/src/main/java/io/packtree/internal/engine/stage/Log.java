package io.packtree.internal.engine.stage;

import static io.packtree.internal.engine.entry.Entries.TOMBSTONE;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.jvm.Prefetch;
import java.util.Arrays;
import java.util.Objects;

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

  /** The key's length, and the value's marked length. */
  static final int HEADER_BYTES = Long.BYTES;

  private volatile byte[][] chunks = {};

  /** Of each entry, so that nobody has to walk the log and wait for one header after another. */
  private volatile int[] addresses = {};

  private int entries;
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
    addresses = new int[0];
  }

  /** Needs room. Returns the entry's address. */
  int append(byte[] key, byte[] value) {
    int address = end;
    byte[] chunk = chunk(address);
    int at = offset(address);
    ByteArrays.putI32(chunk, at, key.length);
    ByteArrays.putI32(chunk, at + Integer.BYTES, Entries.markedLength(value, false));
    System.arraycopy(key, 0, chunk, at + HEADER_BYTES, key.length);
    System.arraycopy(value, 0, chunk, at + HEADER_BYTES + key.length, value.length);
    int entryBytes = HEADER_BYTES + key.length + value.length;
    end = entryBytes < chunk.length - at ? address + entryBytes : (address | OFFSET_MASK) + 1;
    if (entries == addresses.length) {
      addresses = Arrays.copyOf(addresses, entries + entries / 2 + 1);
    }
    addresses[entries++] = address;
    return address;
  }

  /** Returns false unless the value is as long as the one that it replaces. */
  boolean overwrite(int address, byte[] value) {
    byte[] chunk = chunk(address);
    if (valueLength(chunk, address) != Entries.markedLength(value, false)) {
      return false;
    }
    System.arraycopy(value, 0, chunk, valueAt(chunk, address), value.length);
    return true;
  }

  byte[] chunk(int address) {
    return chunks[address >>> OFFSET_BITS];
  }

  private static int offset(int address) {
    return address & OFFSET_MASK;
  }

  static int keyAt(int address) {
    return offset(address) + HEADER_BYTES;
  }

  private static int keyLength(byte[] chunk, int address) {
    return ByteArrays.i32(chunk, offset(address));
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

  byte[] value(int address) {
    byte[] chunk = chunk(address);
    int at = valueAt(chunk, address);
    int length = valueLength(chunk, address);
    return length < 0 ? TOMBSTONE : Arrays.copyOfRange(chunk, at, at + Entries.bytesOf(length));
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
    int at = offset(address);
    int last = chunk.length - 1;
    return chunk[at] + chunk[Math.min(last, at + 64)] + chunk[Math.min(last, at + 128)];
  }

  private void copyTo(Entries list, int address) {
    byte[] chunk = chunk(address);
    list.add(chunk, keyAt(address), keyLength(chunk, address), valueLength(chunk, address));
  }

  int addressOf(int entry) {
    return addresses[entry];
  }

  int[] addressesOf(int fromEntry, int toEntry) {
    int[] all = addresses;
    Objects.checkFromToIndex(fromEntry, toEntry, all.length);
    return Arrays.copyOfRange(all, fromEntry, toEntry);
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

  boolean hasKey(int address, byte[] bytes, int at, int length) {
    byte[] chunk = chunk(address);
    return ByteArrays.compare(chunk, keyAt(address), keyLength(chunk, address), bytes, at, length)
        == 0;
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
