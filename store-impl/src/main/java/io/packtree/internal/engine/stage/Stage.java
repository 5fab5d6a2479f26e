package io.packtree.internal.engine.stage;

import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.cache.StagePool;
import io.packtree.internal.engine.filter.BloomFilter;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A buffer for writes: a log, and a hash index for lookups. Ranges are read through a {@link
 * Slice}, which sorts when it has to. Its memory is charged to the budget for as long as the store
 * or a snapshot holds it. Guarded by the store's lock.
 */
public final class Stage {
  /** Bounds the time that sorting takes. */
  public static final int MAX_ENTRIES = 1 << 18;

  private static final int SMALLEST_CHUNK_BYTES = 512;

  /**
   * An entry's address, and its place in a {@link KeyOrder}, which is charged whether or not one is
   * made.
   */
  private static final int ORDER_BYTES = 2 * Integer.BYTES + Long.BYTES;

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

  /** The index may lag behind the log, since it is not needed while the keys ascend. */
  private int indexedEntries;

  private boolean isAscending = true;

  private int lastAddress;

  /** Entries below this address are in a slice, or have been copied, and must stay as they are. */
  private int sharedEnd;

  private boolean isFilling = true;
  private int storeHolds = 1;
  private int snapshotHolds;

  /** How large a stage has become. The next one starts that way, to spare the growing. */
  public record Shape(int chunkBytes, int slots) {
    public static final Shape SMALLEST = new Shape(SMALLEST_CHUNK_BYTES, HashIndex.FEWEST_SLOTS);
  }

  /** The store holds it until {@link #stopFilling}. */
  public Stage(Pager pager, Shape shape) {
    this.pager = pager;
    this.pool = pager.budget().stages();
    this.epoch = pager.pins().epoch();
    this.allowance = pool.allowance(0);
    int affordableSlots = Integer.highestOneBit((int) (allowance / 4 / Long.BYTES));
    this.firstSlots = Math.min(shape.slots(), affordableSlots);

    this.nextChunkBytes = shape.chunkBytes();
    recharge();
  }

  public Shape shape() {
    return new Shape(
        (int) Math.min(nextChunkBytes, usedBytes + SMALLEST_CHUNK_BYTES),
        HashIndex.slotsFor(keys()));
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
    return index.keys() + entries - indexedEntries;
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
  public byte @Nullable [] get(byte[] key, long hash) {
    if (indexedEntries < entries) {
      if (followsAll(key)) {
        return null;
      }
      catchUpIndex();
    }
    int address = index.addressAt(index.slotOf(key, 0, key.length, hash));
    return address == HashIndex.ABSENT ? null : log.value(address);
  }

  /** Returns false if the stage is full. An empty one takes any entry. */
  public boolean put(byte[] key, byte[] value) {
    holdsPuts = true;
    if (followsAll(key)) {
      return add(key, value);
    }
    isAscending = false;
    if (indexedEntries < entries || index.isFull()) {
      catchUpIndex();
    }
    long hash = BloomFilter.hash(key);
    int slot = index.slotOf(key, 0, key.length, hash);
    int old = index.addressAt(slot);
    if (old >= sharedEnd && log.overwrite(old, value)) {
      return true;
    }
    if (!add(key, value)) {
      return false;
    }
    index.set(slot, hash, lastAddress);
    indexedEntries = entries;
    return true;
  }

  /** The same without a look at the index, which takes a batch of entries faster than each. */
  public boolean append(byte[] key, byte[] value) {
    isAscending = followsAll(key);
    return add(key, value);
  }

  public void indexUnlessAscending() {
    if (!isAscending) {
      catchUpIndex();
    }
  }

  /** Also makes room for one more key. */
  private void catchUpIndex() {
    index.reserve(Math.min(keys() + 1, MAX_ENTRIES), firstSlots);
    index.addAll(indexedEntries, entries);
    indexedEntries = entries;
    recharge();
  }

  private boolean add(byte[] key, byte[] value) {
    int entryBytes = Log.HEADER_BYTES + key.length + value.length;
    if (entries == MAX_ENTRIES
        || index.isClogged()
        || !(log.hasRoomFor(entryBytes) || addChunk(entryBytes))) {
      return false;
    }
    lastAddress = log.append(key, value);
    entries++;
    usedBytes += entryBytes + ORDER_BYTES;
    return true;
  }

  private boolean followsAll(byte[] key) {
    return isAscending && (entries == 0 || log.compare(lastAddress, key) < 0);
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
    pager.assertLocked();
    if (isFilling) {
      pool.resizeFilling(chargedBytes, bytes);
    } else {
      pool.resizeFrozen(chargedBytes, bytes);
    }
    pager.charge(bytes - chargedBytes);
    chargedBytes = bytes;
  }

  /** The entries after so many. Later writes do not change it. */
  public Slice sliceFrom(int start) {
    sharedEnd = log.end();
    return new Slice(this, start, entries, isAscending);
  }

  public void copyOut(int entry, BiConsumer<byte[], byte[]> sink) {
    int address = log.addressOf(entry);
    sharedEnd = Math.max(sharedEnd, address + 1);
    sink.accept(log.key(address), log.value(address));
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
