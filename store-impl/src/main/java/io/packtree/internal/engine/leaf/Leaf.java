package io.packtree.internal.engine.leaf;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.bytes.Varint;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.jvm.Prefetch;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A leaf page: a kind byte and a sequence of {@linkplain Block blocks}, the same in memory as on
 * disk, with a small index that is rebuilt on loading. Only edits leave gaps between blocks, which
 * are not written. {@link LeafEditor} changes one in place, and {@link LeafRewriter} makes new ones
 * from it.
 */
public final class Leaf implements PageContent {
  public static final byte KIND = 1;

  static final int HEADER_BYTES = 1;

  /** One entry that just fills a leaf overshoots it by its descriptors. */
  static final int MAX_ORDINARY_BYTES = LeafFormat.MAX_CAPACITY_BYTES + 256;

  /** This object, the headers of its three arrays, and the extent of its page. */
  private static final int OVERHEAD_BYTES = 136;

  private static final int GROWTH_BYTES = 128;

  /** Mostly enough for a block's keys, and for the slots or columns of its values. */
  private static final int PREFETCHED_BYTES = 640;

  private byte[] bytes;

  /** Where each block starts, and then where the room of the last one ends. */
  private int[] starts;

  /** Without the gaps. */
  private int length;

  /** Each block's first key as a sortable number, if the keys are all Integers or all Longs. */
  private long[] firsts;

  /** 4 or 8 if {@link #firsts} is in use. */
  private int integerLength;

  /** A bit for the id of each codec in use. */
  private int codecs;

  private int entries;

  /** The id of the dictionary of all blocks whose keys are encoded. */
  private int keyDictionary = KeyCodes.NONE;

  /** That dictionary, once it is {@linkplain #bind bound}. Readers that race set equal ones. */
  private @Nullable KeyCodes codes;

  /** Takes over well-formed bytes that have {@link #PADDING} after them. */
  Leaf(byte[] bytes, int length) {
    this.bytes = bytes;
    this.length = length;
    int blocks = 0;
    for (int at = HEADER_BYTES; at < length; at = Block.end(bytes, at, length)) {
      blocks++;
    }
    starts = new int[blocks + 1];
    starts[0] = HEADER_BYTES;
    integerLength = blocks == 0 ? KeyFormat.ANY_LENGTH : keyLength(0);
    for (int block = 0; block < blocks; block++) {
      starts[block + 1] = Block.end(bytes, starts[block], length);
      entries += count(block);
      if (isEncoded(block)) {
        int id = (int) Varint.read(bytes, keysAt(block));
        require(
            keyDictionary == KeyCodes.NONE || keyDictionary == id, "a leaf has two dictionaries");
        keyDictionary = id;
      }
      Codec codec = keyFormat(block).codec();
      codecs |= codec == null ? 0 : 1 << codec.id();
      if (keyLength(block) != integerLength || !KeyFormats.isIntegerLength(integerLength)) {
        integerLength = KeyFormat.ANY_LENGTH;
      }
    }
    firsts = new long[integerLength == KeyFormat.ANY_LENGTH ? 0 : blocks];
    for (int block = 0; block < firsts.length; block++) {
      indexFirstKey(block);
    }
  }

  private Leaf(Leaf original) {
    bytes = original.bytes;
    length = original.length;
    starts = original.starts.clone();
    moveToNewArray(0);
    firsts = original.firsts.clone();
    integerLength = original.integerLength;
    codecs = original.codecs;
    entries = original.entries;
    keyDictionary = original.keyDictionary;
    codes = original.codes;
  }

  public static Leaf empty() {
    byte[] bytes = new byte[HEADER_BYTES + PADDING];
    bytes[0] = KIND;
    return new Leaf(bytes, HEADER_BYTES);
  }

  /** Takes over bytes read from disk. */
  public static Leaf decode(byte[] bytes, int length) {
    for (int at = HEADER_BYTES; at < length; ) {
      at = Block.validate(bytes, at, length);
    }
    return new Leaf(bytes, length);
  }

  @Override
  public int heapBytes() {
    return OVERHEAD_BYTES
        + bytes.length
        + Integer.BYTES * starts.length
        + Long.BYTES * firsts.length;
  }

  @Override
  public int level() {
    return 0;
  }

  @Override
  public List<Page> children() {
    return List.of();
  }

  @Override
  public List<Page> dirtyChildren() {
    return List.of();
  }

  @Override
  public ByteBuffer encode() {
    return ByteBuffer.wrap(hasGaps() ? copy().bytes : bytes, 0, length);
  }

  @Override
  public Leaf copy() {
    return new Leaf(this);
  }

  public int length() {
    return length;
  }

  public int entries() {
    return entries;
  }

  public int blocks() {
    return starts.length - 1;
  }

  public boolean isOverfull(LeafFormat format) {
    return length() > format.capacityBytes() && entries > 1;
  }

  /** Whether this is the page of a single entry that is larger than a leaf. */
  public boolean isOversize() {
    return entries == 1 && Block.isOversize(bytes, HEADER_BYTES);
  }

  /** Whether the descriptors show that all keys are Integers (4) or all are Longs (8). */
  public boolean hasOnlyIntegers(int keyLength) {
    return integerLength == keyLength;
  }

  public boolean hasTombstones() {
    for (int block = 0; block < blocks(); block++) {
      if (Values.haveTombstone(bytes, valuesAt(block), end(block), count(block))) {
        return true;
      }
    }
    return false;
  }

  public boolean mayGainByKeyCodes() {
    return entries > 0 && integerLength == KeyFormat.ANY_LENGTH && !isOversize();
  }

  public boolean usesOnly(Codec codec) {
    return (codecs & ~(1 << codec.id())) == 0;
  }

  /** The value, which may be a {@linkplain Entries#TOMBSTONE tombstone}, or null. */
  public byte @Nullable [] get(byte[] key, Decompressor decompressor) {
    if (entries == 0) {
      return null;
    }
    byte[] encoded = encoded(key);
    int block = blockFor(key, encoded);
    Prefetch.range(
        bytes, start(block), Math.min(starts[block + 1], start(block) + PREFETCHED_BYTES));
    int index = searchStored(block, isEncoded(block) ? encoded : key);
    return index < 0
        ? null
        : Values.get(bytes, valuesAt(block), end(block), count(block), index, decompressor);
  }

  public boolean holds(byte[] key) {
    return entries > 0 && search(blockFor(key), key) >= 0;
  }

  /** Replaces a list's entries with a block's. */
  public void decode(int block, Entries out) {
    out.clear();
    Block.decode(bytes, start(block), end(block), out);
    if (isEncoded(block)) {
      boundCodes().decodeKeys(out);
    }
  }

  /** The same without the keys. */
  public void decodeValues(int block, Entries out) {
    out.clear();
    Values.decode(
        bytes, valuesAt(block), end(block), count(block), out, out.reserveSlots(count(block)));
  }

  /** The same without the values. */
  public void decodeKeys(int block, Entries out) {
    decodeStoredKeys(block, out);
    if (isEncoded(block)) {
      boundCodes().decodeKeys(out);
    }
  }

  /** The same with keys that are encoded left so. */
  public void decodeStoredKeys(int block, Entries out) {
    out.clear();
    keyFormat(block)
        .decode(bytes, keysAt(block), count(block), out, out.reserveSlots(count(block)));
  }

  public byte[] firstKey() {
    return firstKey(0);
  }

  public byte[] lastKey() {
    int block = blocks() - 1;
    return plainKey(block, keyFormat(block).lastKey(bytes, keysAt(block), count(block)));
  }

  /** The last block that starts at or before the key, or else the first. */
  public int blockFor(byte[] key) {
    return blockFor(key, encoded(key));
  }

  int blockFor(byte[] key, byte[] encoded) {
    if (key.length == integerLength) {
      long sortable = ByteArrays.number(key, 0, key.length) ^ Long.MIN_VALUE;
      return Math.max(0, ByteArrays.floor(firsts, firsts.length, sortable));
    }
    Prefetch.each(bytes, starts);
    int low = 0;
    for (int high = blocks() - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      byte[] stored = isEncoded(middle) ? encoded : key;
      if (keyFormat(middle).search(bytes, keysAt(middle), count(middle), 1, stored) == ~0) {
        high = middle - 1;
      } else {
        low = middle;
      }
    }
    return low;
  }

  /** The key's index in the block, or the complement of where it belongs. */
  public int search(int block, byte[] key) {
    return searchStored(block, isEncoded(block) ? encoded(key) : key);
  }

  /** The same for a key in the block's own form. */
  int searchStored(int block, byte[] stored) {
    int count = count(block);
    return keyFormat(block).search(bytes, keysAt(block), count, count, stored);
  }

  public int keyDictionary() {
    return keyDictionary;
  }

  /** Whether it has to be bound before its keys can be read. */
  public boolean lacksCodes() {
    return keyDictionary != KeyCodes.NONE && codes == null;
  }

  public void bind(KeyCodes itsCodes) {
    if (codes != itsCodes) {
      codes = itsCodes;
    }
  }

  @Nullable KeyCodes codes() {
    return codes;
  }

  public KeyCodes boundCodes() {
    return Objects.requireNonNull(codes, "the leaf is not bound");
  }

  public boolean isEncoded(int block) {
    return bytes[starts[block]] == KeyFormats.ENCODED.tag();
  }

  /** The key itself, if no block is encoded. */
  public byte[] encoded(byte[] key) {
    return keyDictionary == KeyCodes.NONE ? key : boundCodes().encodeKey(key);
  }

  private byte[] plainKey(int block, byte[] stored) {
    return isEncoded(block) ? boundCodes().decodeKey(stored) : stored;
  }

  public byte[] bytes() {
    return bytes;
  }

  int start(int block) {
    return starts[block];
  }

  public int end(int block) {
    return Block.end(bytes, starts[block], length);
  }

  public int count(int block) {
    return Block.count(bytes, starts[block]);
  }

  public KeyFormat keyFormat(int block) {
    return Block.keyFormat(bytes, starts[block]);
  }

  public int keysAt(int block) {
    return Block.keysAt(starts[block]);
  }

  public int valuesAt(int block) {
    return Block.valuesAt(bytes, starts[block]);
  }

  public byte[] firstKey(int block) {
    return plainKey(block, keyFormat(block).firstKey(bytes, keysAt(block), count(block)));
  }

  /** Only if the leaf {@link #hasOnlyIntegers}. */
  public long firstNumber(int block) {
    return firsts[block] ^ Long.MIN_VALUE;
  }

  private int keyLength(int block) {
    return keyFormat(block).keyLength(bytes, keysAt(block));
  }

  /**
   * Puts a block of the same key format in the place of another. A shorter one leaves a gap, since
   * moving the rest of a cold leaf would cost more than the edit.
   */
  void replaceBlock(int block, byte[] replacement, int replacementLength) {
    if (replacementLength > roomOf(block)) {
      widen(block, replacementLength);
    }
    length += replacementLength - (end(block) - start(block));
    entries += Block.count(replacement, 0) - count(block);
    System.arraycopy(replacement, 0, bytes, start(block), replacementLength);
    if (firsts.length > 0) {
      indexFirstKey(block);
    }
  }

  private int roomOf(int block) {
    return starts[block + 1] - starts[block];
  }

  private void widen(int block, int room) {
    if (starts[blocks()] + room - roomOf(block) + PADDING > bytes.length) {
      moveToNewArray(room - (end(block) - start(block)) + GROWTH_BYTES + length / 16);
    }
    int growth = room - roomOf(block);
    int next = starts[block + 1];
    System.arraycopy(bytes, next, bytes, next + growth, starts[blocks()] - next);
    for (int i = block + 1; i < starts.length; i++) {
      starts[i] += growth;
    }
  }

  private boolean hasGaps() {
    return starts[blocks()] != length;
  }

  /** Closes the gaps on the way. */
  private void moveToNewArray(int spareBytes) {
    if (!hasGaps()) {
      bytes = Arrays.copyOf(bytes, length + spareBytes + PADDING);
      return;
    }
    byte[] moved = new byte[length + spareBytes + PADDING];
    moved[0] = KIND;
    int at = HEADER_BYTES;
    for (int block = 0; block < blocks(); block++) {
      int blockLength = end(block) - start(block);
      System.arraycopy(bytes, start(block), moved, at, blockLength);
      starts[block] = at;
      at += blockLength;
    }
    starts[blocks()] = at;
    bytes = moved;
  }

  private void indexFirstKey(int block) {
    firsts[block] = keyFormat(block).firstNumber(bytes, keysAt(block)) ^ Long.MIN_VALUE;
  }
}
