package io.packtree.internal.engine.file;

import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Extents on their way to the file, so that an eviction need not wait for the system call. They are
 * written in order, neighbours in one call, and can be read from here until then; after a failed
 * write, for good. Safe for concurrent use.
 */
public final class WriteQueue {
  public static final int BATCH_BYTES = 128 << 10;

  private static final ThreadLocal<byte[]> BUFFERS =
      ThreadLocal.withInitial(() -> new byte[BATCH_BYTES]);

  /** The memory that the queues of all stores share. */
  public interface Budget {
    void chargeQueue(long bytes);

    boolean queuesAreFull();
  }

  interface Sink {
    /** Throws {@link StorageException} for this write and all later ones, if it fails. */
    void write(long address, byte[] bytes, int length);
  }

  @SuppressWarnings("ArrayRecordComponent") // Meant to be compared by identity.
  private record Write(Extent extent, byte[] bytes) {}

  private final Sink sink;
  private final Executor background;
  private final Budget budget;
  private final Queue<Write> inOrder = new ConcurrentLinkedQueue<>();
  private final Map<Extent, Write> byExtent = new ConcurrentHashMap<>();
  private final AtomicBoolean drainIsScheduled = new AtomicBoolean();

  WriteQueue(Sink sink, Executor background, Budget budget) {
    this.sink = sink;
    this.background = background;
    this.budget = budget;
  }

  /** Takes over the bytes. One thread at a time. */
  void add(Extent extent, byte[] bytes) {
    Write write = new Write(extent, bytes);
    budget.chargeQueue(bytes.length);
    byExtent.put(extent, write);
    inOrder.add(write);
  }

  boolean contains(Extent extent) {
    return byExtent.containsKey(extent);
  }

  /** Returns false if the extent is not here, and so is in the file. */
  boolean read(Extent extent, byte[] into) {
    Write write = inOrder.isEmpty() ? null : byExtent.get(extent);
    if (write != null) {
      System.arraycopy(write.bytes, 0, into, 0, extent.length());
    }
    return write != null;
  }

  /** Leaves the writing to another thread, unless that has fallen behind. */
  void drainSoon() {
    if (budget.queuesAreFull()) {
      drain();
    } else if (!inOrder.isEmpty() && drainIsScheduled.compareAndSet(false, true)) {
      background.execute(this::drainInBackground);
    }
  }

  private void drainInBackground() {
    drainIsScheduled.set(false);
    try {
      drain();
    } catch (StorageException reportedAtTheNextWrite) {
      // The sink has recorded it.
    }
  }

  /** Writes all that was added before the call. */
  synchronized void drain() {
    for (int left = inOrder.size(); left > 0; ) {
      int written = writeNeighbours();
      remove(written);
      left -= written;
    }
  }

  /** Writes the first extent and those that follow it in the file too. Returns how many. */
  private int writeNeighbours() {
    Iterator<Write> writes = inOrder.iterator();
    Write first = writes.next();
    long address = first.extent.address();
    byte[] bytes = first.bytes;
    int length = first.extent.length();
    int count = 1;
    for (; writes.hasNext(); count++) {
      Write next = writes.next();
      int at = SpaceMap.unitsFor(length) * SpaceMap.UNIT_BYTES;
      if (next.extent.address() != address + at || next.extent.length() > BATCH_BYTES - at) {
        break;
      }
      if (count == 1) {
        bytes = BUFFERS.get();
        System.arraycopy(first.bytes, 0, bytes, 0, length);
      }
      Arrays.fill(bytes, length, at, (byte) 0);
      System.arraycopy(next.bytes, 0, bytes, at, next.extent.length());
      length = at + next.extent.length();
    }
    sink.write(address, bytes, length);
    return count;
  }

  private void remove(int count) {
    for (int i = 0; i < count; i++) {
      Write write = inOrder.remove();
      byExtent.remove(write.extent, write);
      budget.chargeQueue(-write.bytes.length);
    }
  }

  /** Waits for a write under way, and drops the rest. */
  synchronized void discard() {
    remove(inOrder.size());
  }
}
