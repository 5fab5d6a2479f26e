package io.packtree.internal.checkpoint;

import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.PageWriter;
import io.packtree.internal.cache.Pager;
import io.packtree.internal.cache.Pin;
import io.packtree.internal.cache.Pins;
import io.packtree.internal.cache.StoreLock;
import io.packtree.internal.file.Extent;
import io.packtree.internal.file.FreeSpace;
import io.packtree.internal.file.StoreFile;
import io.packtree.internal.file.WriteQueue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps the newest commit pinned, and writes it out on request while the store goes on working. */
final class Checkpointer {

  private static final String SUPERSEDED = "A newer commit has replaced this one";

  private final StoreLock lock;
  private final StoreFile file;
  private final PageWriter writer;
  private final Pager pager;
  private final Pins pins;

  private Commit latest;
  private Pin latestPin;
  private Commit durable;
  private Pin durablePin;
  private boolean urgent;

  /** The manifest and the space map of the durable commit. */
  private List<Extent> durableRecords = List.of();

  Checkpointer(
      StoreLock lock, StoreFile file, PageWriter writer, Pager pager, @Nullable Manifest opened) {
    this.lock = lock;
    this.file = file;
    this.writer = writer;
    this.pager = pager;
    this.pins = pager.pins();
    Extent manifest = file.header().manifest();
    if (opened != null && manifest != null) {
      durableRecords = List.of(manifest, opened.spaceMap());
    }
    latest = opened == null ? Commit.NONE : opened.commit();
    latestPin = pins.pin();
    durable = latest;
    durablePin = pins.duplicate(latestPin);
    writer.committed(latestPin.epoch);
  }

  Commit latest() {
    return latest;
  }

  Commit durable() {
    return durable;
  }

  Pin latestPin() {
    return latestPin;
  }

  List<Extent> durableRecords() {
    return durableRecords;
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isBehind() {
    return latest != durable;
  }

  /**
   * The checkpoint, the last commit and the live tree can each hold a version of every page. When
   * that much is evicted between commits, the oldest version should go without delay.
   */
  boolean isUrgent() {
    return urgent;
  }

  /** Needs the store's lock. The commit's roots must be the live ones. */
  void commit(Commit commit) {
    urgent |= writer.hasSpilledMuch();
    Pin previous = latestPin;
    latest = commit;
    latestPin = pins.pin();
    writer.committed(latestPin.epoch);
    pins.release(previous, SUPERSEDED);
  }

  /**
   * Makes the newest commit durable. The caller holds the store's lock once, and is the only one
   * here; the lock is let go while the disk works.
   */
  void checkpoint(boolean closingCleanly) {
    urgent = false;
    Commit commit = latest;
    Pin pin = pins.duplicate(latestPin);
    FreeSpace occupied = writer.committedSpace();
    pins.forEachExtentRetiredBefore(pin.epoch, occupied::free);
    durableRecords.forEach(occupied::free);

    writeDirtyPages(commit, occupied);
    Extent spaceMap = writer.write(occupied.encode());
    long minimumFileSize = Math.max(0, occupied.endAddress() - FreeSpace.UNIT_BYTES);
    Extent manifest =
        writer.write(new Manifest(pin.epoch, minimumFileSize, spaceMap, commit).encode());
    withoutLock(() -> file.publish(manifest, closingCleanly));

    pins.release(durablePin, SUPERSEDED);
    durableRecords.forEach(writer::free);
    durable = commit;
    durablePin = pin;
    durableRecords = List.of(manifest, spaceMap);
  }

  private void writeDirtyPages(Commit commit, FreeSpace occupied) {
    List<Page> dirty = new ArrayList<>();
    commit.roots().forEach(root -> collectDirty(root.page(), dirty));
    long queuedBytes = 0;
    for (Page page : dirty) {
      writer.write(page);
      occupied.claim(page.storedExtent());
      queuedBytes += page.storedExtent().length();
      pager.dropIfOnlyKeptForSnapshots(page);
      if (queuedBytes >= WriteQueue.BATCH_BYTES) {
        queuedBytes = 0;
        withoutLock(file::drain);
      }
    }
  }

  private void withoutLock(Runnable io) {
    lock.unlock();
    try {
      io.run();
    } finally {
      lock.lock();
    }
  }

  private static void collectDirty(Page page, List<Page> childrenFirst) {
    if (page.extent == null) {
      page.cachedContent().children().forEach(child -> collectDirty(child, childrenFirst));
      childrenFirst.add(page);
    }
  }
}
