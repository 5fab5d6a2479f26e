package io.packtree.internal.engine.stage;

import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.cache.StagePool;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.filter.BloomFilter;
import io.packtree.internal.engine.jvm.OutOfLine;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A buffer for writes: a log, and a hash index for lookups. Ranges are read through a {@link
 * Slice}, which sorts when it has to. Its memory is charged to the budget for as long as the store
 * or a snapshot holds it. Every method needs the store's lock.
 */
public final class Stage {
  /** Bounds the time that sorting takes. */
  public static final int MAX_ENTRIES = 1 << 18;

  /** In the place of a dictionary's id. */
  public static final int NOT_COMPRESSED = Integer.MAX_VALUE;

  private static final int SMALLEST_CHUNK_BYTES = 512;
  private static final int MOST_STAGES_WITHOUT_INDEX = 7;
  private static final int ENTRIES_A_RARE_REPEAT = 8;

  /** An entry's place in a {@link KeyOrder}, which is charged whether or not one is made. */
  private static final int ORDER_BYTES = Integer.BYTES + Long.BYTES;

  final Log log = new Log();

  /** The newest order that a reader has made, for the next one to build on. */
  volatile KeyOrder knownOrder = KeyOrder.startingAt(0);

  private final Pager pager;
  private final StagePool pool;
  private final HashIndex index = new HashIndex(log);
  private final int firstSlots;
  private final long epoch;
  private int nextChunkBytes;
  private long chunkBytes;
  private long chargedBytes;
  private long allowance;

  private int entries;
  private long usedBytes;
  private boolean holdsPuts;
  private int oldestDictionary = NOT_COMPRESSED;

  /**
   * The index costs a cache miss for each write. It is not needed while each key follows the one
   * before, nor for a restore, unless that repeats its keys.
   */
  private boolean isIndexed;

  private boolean isAscending = true;
  private final int stagesUntilIndexed;
  private long repeats;

  private int lastAddress;

  /** Entries below this address are in a slice, or have been copied, and must stay as they are. */
  private int sharedEnd;

  private boolean isFilling = true;
  private int storeHolds = 1;
  private int snapshotHolds;

  /**
   * How large a stage has become. The next one starts that way, to spare the growing.
   *
   * @param stagesUntilIndexed so many may take a restore without an index, since it seemed to
   *     repeat few keys
   */
  public record Shape(int chunkBytes, int slots, int stagesUntilIndexed) {
    public static final Shape SMALLEST = new Shape(SMALLEST_CHUNK_BYTES, HashIndex.FEWEST_SLOTS, 0);
  }

  /** The store holds it until {@link #stopFilling}. */
  public Stage(Pager pager, Shape shape) {
    this.pager = pager;
    this.pool = pager.budget().stages();
    this.epoch = pager.pins().epoch();
    this.allowance = pool.allowance(0);
    int affordableSlots = Integer.highestOneBit((int) (allowance / 4 / Long.BYTES));
    this.firstSlots = Math.min(shape.slots(), affordableSlots);
    this.stagesUntilIndexed = shape.stagesUntilIndexed();
    this.nextChunkBytes = shape.chunkBytes();
    recharge();
  }

  public Shape shape() {
    int slots =
        Math.max(HashIndex.FEWEST_SLOTS, 2 * Integer.highestOneBit(2 * Math.max(1, keys()) - 1));
    int unindexed =
        !isIndexed
            ? Math.max(0, stagesUntilIndexed - 1)
            : repeats < entries / ENTRIES_A_RARE_REPEAT && !holdsPuts
                ? MOST_STAGES_WITHOUT_INDEX
                : 0;
    return new Shape(
        (int) Math.min(nextChunkBytes, usedBytes + SMALLEST_CHUNK_BYTES), slots, unindexed);
  }

  /** No snapshot that is older sees any of its entries. */
  public long epoch() {
    return epoch;
  }

  /** With those that a later one has replaced. */
  public int entries() {
    return entries;
  }

  /** At most. */
  public int keys() {
    return isIndexed ? index.keys() : entries;
  }

  /** Its memory, less the room that is left in its last chunk. */
  public long usedBytes() {
    return usedBytes + (long) Long.BYTES * index.slotCount();
  }

  /** What it may grow to, as of when it last asked. */
  public long allowance() {
    return allowance;
  }

  /** From 0 to about 1, by bytes or by entries, whichever is more. */
  public double fill() {
    return Math.max((double) usedBytes() / allowance, (double) entries / MAX_ENTRIES);
  }

  /** Asks the pool again, since other stores may have come to need some of its memory. */
  public boolean exceedsItsShare() {
    allowance = pool.allowance(chargedBytes);
    return chargedBytes > allowance + allowance / 4;
  }

  /** Whether any entry came from a put, and not from a restore. */
  public boolean holdsPuts() {
    return holdsPuts;
  }

  /** The newest value, which may be a tombstone, or null. */
  public byte @Nullable [] get(byte[] key, long hash, Decompressor decompressor) {
    if (!isIndexed) {
      if (followsAll(key)) {
        return null;
      }
      OutOfLine.run(this::indexAll);
    }
    int address = index.addressAt(index.slotOf(key, hash));
    return address == HashIndex.ABSENT ? null : log.value(address, decompressor);
  }

  /** No value needs a dictionary with a lower id. */
  public int oldestDictionary() {
    return oldestDictionary;
  }

  /**
   * Returns false if the stage is full. An empty one takes any entry.
   *
   * @param dictionary the id of the one that has compressed the value, or {@link #NOT_COMPRESSED}
   */
  public boolean offer(byte[] key, byte[] value, int dictionary, boolean restored) {
    boolean isCompressed = dictionary != NOT_COMPRESSED;
    oldestDictionary = Math.min(oldestDictionary, dictionary);
    holdsPuts |= !restored;
    if (!isIndexed) {
      isAscending = followsAll(key);
      if (isAscending || (restored && stagesUntilIndexed > 0)) {
        return append(key, value, isCompressed);
      }
      OutOfLine.run(this::indexAll);
    }
    isAscending = false;
    long hash = BloomFilter.hash(key);
    int slot = index.slotOf(key, hash);
    int old = index.addressAt(slot);
    repeats += old == HashIndex.ABSENT ? 0 : 1;
    if (old >= sharedEnd && log.overwrite(old, value, isCompressed)) {
      return true;
    }
    if (index.isClogged() || !append(key, value, isCompressed)) {
      return false;
    }
    index.set(slot, hash, lastAddress);
    if (index.isFull() && entries < MAX_ENTRIES) {
      OutOfLine.run(this::growIndex);
    }
    return true;
  }

  private void growIndex() {
    index.grow();
    recharge();
  }

  private boolean append(byte[] key, byte[] value, boolean isCompressed) {
    int entryBytes = Log.HEADER_BYTES + key.length + value.length;
    if (entries == MAX_ENTRIES
        || !(log.hasRoomFor(entryBytes) || OutOfLine.get(() -> addChunk(entryBytes)))) {
      return false;
    }
    lastAddress = log.append(key, value, isCompressed);
    entries++;
    usedBytes += entryBytes + ORDER_BYTES;
    return true;
  }

  private boolean followsAll(byte[] key) {
    return isAscending && (entries == 0 || log.compare(lastAddress, key) < 0);
  }

  private void indexAll() {
    isIndexed = true;
    index.addAll(entries, firstSlots);
    recharge();
  }

  private boolean addChunk(int entryBytes) {
    allowance = pool.allowance(chargedBytes);
    long largest = Math.min(Log.LARGEST_CHUNK_BYTES, Math.max(SMALLEST_CHUNK_BYTES, allowance / 8));
    int bytes = (int) Math.max(entryBytes, Math.min(nextChunkBytes, largest));
    if (entries > 0 && (chargedBytes + bytes / 2 > allowance || !log.canGrow())) {
      return false;
    }
    log.grow(bytes);
    chunkBytes += bytes;
    nextChunkBytes = (int) Math.min(largest, 2L * bytes);
    recharge();
    return true;
  }

  private void recharge() {
    long bytes = chunkBytes + (long) Long.BYTES * index.slotCount() + (long) ORDER_BYTES * entries;
    if (isFilling) {
      pool.resizeFilling(chargedBytes, bytes);
    } else {
      pool.resizeFrozen(chargedBytes, bytes);
    }
    pager.charge(bytes - chargedBytes);
    chargedBytes = bytes;
  }

  /** Where the next entry goes, and how many come before it. */
  public record Mark(int address, int entries) {
    public static final Mark START = new Mark(0, 0);
  }

  /** The entries from a mark on. Later writes do not change it. */
  public Slice sliceFrom(Mark start) {
    sharedEnd = log.end();
    return new Slice(this, start, new Mark(log.end(), entries), isAscending);
  }

  /** Hands over the entry at a mark, which must have one, and returns the next mark. */
  public Mark copyOut(Mark mark, Decompressor decompressor, BiConsumer<byte[], byte[]> sink) {
    int address = log.entryFrom(mark.address());
    sharedEnd = Math.max(sharedEnd, address + 1);
    sink.accept(log.key(address), log.value(address, decompressor));
    return new Mark(log.after(address), mark.entries() + 1);
  }

  public void stopFilling() {
    if (isFilling) {
      isFilling = false;
      pool.resizeFilling(chargedBytes, 0);
      pool.resizeFrozen(0, chargedBytes);
      release();
    }
  }

  /** Keeps it for a slice that the store still has to write. */
  public void hold() {
    storeHolds++;
  }

  public void release() {
    if (--storeHolds == 0) {
      index.clear();
      pool.resizeFrozen(chargedBytes, 0);
      pool.chargeOutdated(chargedBytes);
      freeIfUnused();
    }
  }

  public void holdForSnapshot() {
    snapshotHolds++;
  }

  public void releaseForSnapshot() {
    snapshotHolds--;
    freeIfUnused();
  }

  /** Whether only snapshots hold it. */
  public boolean isOutdated() {
    return storeHolds == 0;
  }

  private void freeIfUnused() {
    if (storeHolds == 0 && snapshotHolds == 0) {
      log.clear();
      knownOrder = KeyOrder.startingAt(0);
      pool.chargeOutdated(-chargedBytes);
      pager.charge(-chargedBytes);
    }
  }
}
