package io.packtree.internal.engine.file;

import java.io.EOFException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** A file as the kernel's cache shows it, and as the disk beneath holds it. */
final class SimulatedFile {
  /** Smaller than any real sector, so that even a header can tear. */
  private static final int ATOMIC_BYTES = 32;

  /** Writes bytes, or with none truncates. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Change(int position, byte[] bytes) {}

  private static final class Content {
    byte[] bytes = {};
    int size;

    void apply(Change change) {
      int end = change.position() + (change.bytes() == null ? 0 : change.bytes().length);
      if (end > bytes.length) {
        bytes = Arrays.copyOf(bytes, end + end / 2);
      }
      if (change.bytes() == null) {
        Arrays.fill(bytes, Math.min(end, size), size, (byte) 0);
        size = end;
      } else {
        System.arraycopy(change.bytes(), 0, bytes, change.position(), change.bytes().length);
        size = Math.max(size, end);
      }
    }

    Content copy() {
      Content copy = new Content();
      copy.bytes = Arrays.copyOf(bytes, size);
      copy.size = size;
      return copy;
    }
  }

  private Content cached = new Content();
  private Content durable = new Content();
  private final List<Change> unsynced = new ArrayList<>();

  int size() {
    return cached.size;
  }

  void read(long position, byte[] into, int length) throws EOFException {
    if (position + length > cached.size) {
      throw new EOFException();
    }
    System.arraycopy(cached.bytes, (int) position, into, 0, length);
  }

  void write(long position, byte[] from, int length) {
    change(new Change(Math.toIntExact(position), Arrays.copyOf(from, length)));
  }

  void truncate(long size) {
    change(new Change(Math.toIntExact(size), null));
  }

  private void change(Change change) {
    cached.apply(change);
    unsynced.add(change);
  }

  void sync() {
    unsynced.forEach(durable::apply);
    unsynced.clear();
  }

  /** As Linux does when a sync fails: the bytes can still be read, and are never written. */
  void forgetUnsynced() {
    unsynced.clear();
  }

  SimulatedFile copy() {
    SimulatedFile copy = new SimulatedFile();
    copy.cached = cached.copy();
    copy.durable = durable.copy();
    copy.unsynced.addAll(unsynced);
    return copy;
  }

  /** Each unsynced change is kept, dropped or torn, whatever became of the others. */
  SimulatedFile afterPowerCut(SplittableRandom random) {
    SimulatedFile survivor = new SimulatedFile();
    survivor.durable = durable.copy();
    for (Change change : unsynced) {
      int fate = random.nextInt(3);
      if (fate == 0 || (fate == 1 && change.bytes() == null)) {
        survivor.durable.apply(change);
      } else if (fate == 1) {
        tear(change, survivor.durable, random);
      }
    }
    survivor.cached = survivor.durable.copy();
    return survivor;
  }

  private static void tear(Change write, Content content, SplittableRandom random) {
    for (int at = 0; at < write.bytes().length; at += ATOMIC_BYTES) {
      int fate = random.nextInt(3);
      byte[] piece =
          Arrays.copyOfRange(write.bytes(), at, Math.min(write.bytes().length, at + ATOMIC_BYTES));
      if (fate == 0) {
        random.nextBytes(piece);
      }
      if (fate < 2) {
        content.apply(new Change(write.position() + at, piece));
      }
    }
  }
}
