package io.packtree.internal.engine.checkpoint;

import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.cache.PageWriter;
import io.packtree.internal.engine.cache.Pager;
import io.packtree.internal.engine.cache.Pin;
import io.packtree.internal.engine.cache.Pins;
import io.packtree.internal.engine.cache.StoreLock;
import io.packtree.internal.engine.file.SpaceMap;
import io.packtree.internal.engine.file.StoreFile;
import io.packtree.internal.engine.file.WriteQueue;
import java.util.List;
import java.util.function.Supplier;

/** Keeps the newest commit pinned, and writes it out on request while the store goes on working. */
final class Checkpointer {
  private static final String SUPERSEDED = "A newer commit has replaced this one";

  private final StoreLock lock;
  private final StoreFile file;
  private final Pager pager;
  private final PageWriter writer;
  private final Pins pins;
  private final PageContent.Decoder decoder;

  private Commit latest;
  private Pin latestPin;
  private Checkpoint durable;
  private Pin durablePin;
  private long queuedBytes;

  Checkpointer(
      StoreLock lock, StoreFile file, Pager pager, PageContent.Decoder decoder, Checkpoint opened) {
    this.lock = lock;
    this.file = file;
    this.pager = pager;
    this.writer = pager.writer();
    this.pins = pager.pins();
    this.decoder = decoder;
    latest = opened.commit();
    latestPin = pins.pin();
    durable = opened;
    durablePin = pins.duplicate(latestPin);
  }

  Commit latest() {
    return latest;
  }

  Pin latestPin() {
    return latestPin;
  }

  Checkpoint durable() {
    return durable;
  }

  boolean isBehind() {
    return latestPin.epoch != durablePin.epoch;
  }

  /** Pins the live pages as those of the commit. Needs the store's lock. */
  void commit(Commit commit) {
    Pin previous = latestPin;
    latest = commit;
    latestPin = pins.pin();
    pins.release(previous, SUPERSEDED);
  }

  /** See {@link Storage#checkpoint}. */
  void checkpoint(Supplier<Roots> trees, boolean closingCleanly) {
    Commit commit = latest;
    Pin pin = pins.duplicate(latestPin);
    Checkpoint previous = durable;

    Manifest manifest;
    try {
      Roots roots = lock.getWithout(trees);
      roots.pages().forEach(this::writeDirtyPages);
      manifest = lock.getWithout(() -> publish(commit, pin, roots, previous, closingCleanly));
    } catch (RuntimeException e) {
      pins.release(pin, SUPERSEDED);
      throw e;
    }

    durable = new Checkpoint(file, manifest);
    pins.release(durablePin, SUPERSEDED);
    durablePin = pin;
    previous.records().forEach(writer::free);
    while (pins.handOnSome()) {
      lock.pause();
    }
  }

  private void writeDirtyPages(Page page) {
    if (page.isDirty()) {
      page.cachedContent().dirtyChildren().forEach(this::writeDirtyPages);
    }
    // Asked again, because it may have been evicted while its children were written.
    if (page.isDirty()) {
      writer.write(page);
      pager.dropIfOnlyKeptForSnapshots(page);
      queuedBytes += page.storedExtent().length();
    }
    if (queuedBytes >= WriteQueue.BATCH_BYTES) {
      queuedBytes = 0;
      lock.runWithout(file::drain);
    }
  }

  private Manifest publish(
      Commit commit, Pin pin, Roots roots, Checkpoint previous, boolean closingCleanly) {
    SpaceMap occupied = SpaceDiff.of(roots, previous, file, decoder);
    Manifest manifest =
        new Manifest(
            pin.epoch,
            Math.max(0, occupied.endAddress() - SpaceMap.UNIT_BYTES),
            writer.write(occupied.encode()),
            Root.Totals.of(roots.trees()),
            writer.write(roots.encode()),
            List.of(),
            commit);
    file.publish(writer.write(manifest.encode()), closingCleanly);
    return manifest;
  }
}
