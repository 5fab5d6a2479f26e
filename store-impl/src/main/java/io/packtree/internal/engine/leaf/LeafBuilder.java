package io.packtree.internal.engine.leaf;

import io.packtree.codecs.Codec;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a sorted stream of entries and ready blocks into leaves. */
final class LeafBuilder {
  private static final int MAX_PENDING_ENTRIES = 8 * Block.MAX_COUNT;
  private static final int MAX_PENDING_BYTES = 64 << 10;
  private static final int KEPT_BUFFER_BYTES = 128 << 10;
  private static final int LARGE_ENTRY_BYTES = 24;

  /** Descriptors, lengths and the like around the key and value of an oversize entry. */
  private static final int OVERSIZE_OVERHEAD_BYTES = 64;

  private Entries pending = new Entries();
  private Entries spare = new Entries();

  /** Encoded blocks, end to end, that are not in a leaf yet. */
  private byte[] blocks = new byte[KEPT_BUFFER_BYTES];

  private int length;
  private List<Leaf> leaves = new ArrayList<>();
  private LeafFormat format = new LeafFormat(Codec.NONE, LeafFormat.MAX_CAPACITY_BYTES);
  private boolean filling;
  private boolean isForLookups;
  private @Nullable KeyCodes codes;

  private boolean encodesKeys;
  private boolean keepsTombstones;

  /** If {@code filling}, blocks and leaves come out full; otherwise they share the room evenly. */
  LeafBuilder start(LeafFormat format, @Nullable KeyCodes codes, boolean filling) {
    this.format = format;
    this.codes = codes;
    this.filling = filling;
    isForLookups = false;
    encodesKeys = true;
    keepsTombstones = false;
    pending.clear();
    length = 0;
    leaves.clear();
    return this;
  }

  /**
   * For leaves that may be read from disk for a single entry. Those of large entries get half the
   * size, which makes that cheaper and costs little space. All come out full but the last few,
   * which share what is left.
   */
  LeafBuilder startForLookups(
      LeafFormat format, @Nullable KeyCodes codes, boolean encodesKeys, boolean keepsTombstones) {
    start(format, codes, true);
    this.encodesKeys = encodesKeys;
    this.keepsTombstones = keepsTombstones;
    isForLookups = true;
    return this;
  }

  /** Short entries are added in one copy. */
  void addAll(Entries entries) {
    if (keepsTombstones
        && entries.hasOnlyShortEntries(format.capacityBytes() - Values.MAX_COLUMN_LENGTH)) {
      pending.addAll(entries);
      encodeIfMuchIsPending();
    } else {
      addAll(entries, 0, entries.size());
    }
  }

  private void encodeIfMuchIsPending() {
    if (pending.size() >= MAX_PENDING_ENTRIES || pending.dataLength() > MAX_PENDING_BYTES) {
      encodeMostPending();
    }
  }

  void addAll(Entries entries, int from, int to) {
    for (int i = from; i < to; i++) {
      add(entries, i);
    }
  }

  void add(Entries entries, int index) {
    if (entries.isTombstone(index) && !keepsTombstones) {
      return;
    }
    if (entries.entryBytes(index) > format.capacityBytes()) {
      addOversize(entries, index);
    } else {
      pending.add(entries, index);
      encodeIfMuchIsPending();
    }
  }

  /** Whether a block's keys are in a form that the new leaves can have. */
  boolean suitsKeysOf(Leaf leaf, int block) {
    Codec codec = leaf.keyFormat(block).codec();
    return codec != null
        ? codec == format.codec()
        : !leaf.isEncoded(block) || leaf.keyDictionary() == KeyCodes.idOf(codes);
  }

  void addBlock(Leaf leaf, int block) {
    encodeAllPending();
    int blockLength = leaf.end(block) - leaf.start(block);
    reserve(blockLength);
    System.arraycopy(leaf.bytes(), leaf.start(block), blocks, length, blockLength);
    length += blockLength;
  }

  /** Whether all that was added is too much for one leaf of this size. */
  boolean exceeds(int leafBytes) {
    encodeAllPending();
    return !leaves.isEmpty() || Leaf.HEADER_BYTES + length > leafBytes;
  }

  List<Leaf> finish(int leafBytes) {
    encodeAllPending();
    cutLeaves(leafBytes, 0);
    if (blocks.length > KEPT_BUFFER_BYTES) {
      blocks = new byte[KEPT_BUFFER_BYTES];
    }
    codes = null;
    List<Leaf> finished = leaves;
    leaves = new ArrayList<>();
    return finished;
  }

  private void addOversize(Entries entries, int index) {
    encodeAllPending();
    cutLeaves(format.capacityBytes(), 0);
    byte[] page =
        new byte[entries.entryBytes(index) + OVERSIZE_OVERHEAD_BYTES + PageContent.PADDING];
    page[0] = Leaf.KIND;
    KeyFormat keys = KeyFormats.FRONT_CODED;
    int valuesAt = keys.encode(entries, index, 1, page, Block.keysAt(Leaf.HEADER_BYTES));
    Block.writeOversizeHeader(page, Leaf.HEADER_BYTES, keys, valuesAt);
    leaves.add(new Leaf(page, Values.encode(entries, index, 1, page, valuesAt)));
  }

  /** Keeps back the last quarter, since where a block should end depends on what follows it. */
  private void encodeMostPending() {
    int next = 0;
    while (next < pending.size() * 3 / 4) {
      next += encodeBlock(next, false);
    }
    spare.clear();
    for (; next < pending.size(); next++) {
      spare.add(pending, next);
    }
    Entries rest = spare;
    spare = pending;
    pending = rest;
    if (length > KEPT_BUFFER_BYTES / 4) {
      cutLeaves(format.capacityBytes(), 2 * format.capacityBytes());
    }
  }

  private void encodeAllPending() {
    for (int next = 0; next < pending.size(); ) {
      next += encodeBlock(next, !filling || isForLookups);
    }
    pending.clear();
  }

  private int encodeBlock(int from, boolean balanced) {
    reserve(Block.MAX_BYTES);
    int at = length;
    length =
        BlockEncoder.encode(
            format,
            encodesKeys ? codes : null,
            pending,
            from,
            pending.size() - from,
            balanced,
            blocks,
            at);
    return Block.count(blocks, at);
  }

  private void reserve(int more) {
    if (length + more > blocks.length) {
      blocks = Arrays.copyOf(blocks, 2 * (length + more));
    }
  }

  /** Makes leaves of the encoded blocks until at most {@code keptBytes} of them are left. */
  private void cutLeaves(int leafBytes, int keptBytes) {
    int room = leafBytes - Leaf.HEADER_BYTES;
    int start = 0;
    while (length - start > keptBytes) {
      int left = length - start;
      int end = Block.end(blocks, start, length);
      boolean hasLargeEntries = end - start > LARGE_ENTRY_BYTES * Block.count(blocks, start);
      int target = isForLookups && hasLargeEntries ? room / 2 : room;
      if (!filling || (isForLookups && keptBytes == 0)) {
        target = left / Math.max((left + room - 1) / room, (left + target / 2) / target);
      }
      while (end < length) {
        int next = Block.end(blocks, end, length);
        boolean closerToTarget = (end + next) / 2 - start <= target;
        if (!closerToTarget || Leaf.HEADER_BYTES + next - start > format.capacityBytes()) {
          break;
        }
        end = next;
      }
      leaves.add(leafOf(start, end));
      start = end;
    }
    length -= start;
    System.arraycopy(blocks, start, blocks, 0, length);
  }

  private Leaf leafOf(int start, int end) {
    byte[] page = new byte[Leaf.HEADER_BYTES + end - start + PageContent.PADDING];
    page[0] = Leaf.KIND;
    System.arraycopy(blocks, start, page, Leaf.HEADER_BYTES, end - start);
    Leaf leaf = new Leaf(page, Leaf.HEADER_BYTES + end - start);
    if (codes != null && leaf.lacksCodes()) {
      leaf.bind(codes);
    }
    return leaf;
  }
}
