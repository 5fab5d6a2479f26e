package io.packtree.internal.engine.file;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.function.UnaryOperator;

/**
 * A directory in memory that knows what has not been synced. A test watches each step, and can make
 * it fail, or take the disk as a kill or a power cut would leave it and let the original run on.
 */
public final class SimulatedDisk implements Disk {
  /** What a disk can be asked to do. */
  public enum Step {
    READ,
    WRITE,
    TRUNCATE,
    SYNC,
    CHANGE_NAME,
    SYNC_NAMES
  }

  /** Runs before each step. */
  public interface Watcher {
    /** Returns false to have the step skipped in silence, or throws to have it fail. */
    boolean allows(Step step) throws IOException;
  }

  /** A creation has no old name, and a deletion no new one. */
  private record NameChange(String from, String to, SimulatedFile file) {
    void applyTo(Map<String, SimulatedFile> names) {
      if (from != null) {
        names.remove(from);
      }
      if (to != null) {
        names.put(to, file);
      }
    }
  }

  private final Map<String, SimulatedFile> names = new TreeMap<>();
  private final Map<String, SimulatedFile> durableNames = new TreeMap<>();
  private final List<NameChange> unsyncedNames = new ArrayList<>();
  private Watcher watcher = step -> true;
  private long bytesRead;
  private int openFiles;

  public synchronized void watch(Watcher watcher) {
    this.watcher = watcher;
  }

  public synchronized long bytesRead() {
    return bytesRead;
  }

  public synchronized int openFiles() {
    return openFiles;
  }

  /** The kernel outlives a process, so nothing is lost yet. */
  public synchronized SimulatedDisk afterKill() {
    Map<SimulatedFile, SimulatedFile> copies = new HashMap<>();
    UnaryOperator<SimulatedFile> copy = file -> copies.computeIfAbsent(file, SimulatedFile::copy);
    SimulatedDisk survivor = new SimulatedDisk();
    names.forEach((name, file) -> survivor.names.put(name, copy.apply(file)));
    durableNames.forEach((name, file) -> survivor.durableNames.put(name, copy.apply(file)));
    for (NameChange change : unsyncedNames) {
      survivor.unsyncedNames.add(
          new NameChange(change.from(), change.to(), copy.apply(change.file())));
    }
    return survivor;
  }

  public synchronized SimulatedDisk afterPowerCut(SplittableRandom random) {
    SimulatedDisk survivor = new SimulatedDisk();
    survivor.names.putAll(durableNames);
    for (NameChange change : unsyncedNames) {
      if (random.nextBoolean()) {
        change.applyTo(survivor.names);
      }
    }
    survivor.names.replaceAll((name, file) -> file.afterPowerCut(random));
    survivor.durableNames.putAll(survivor.names);
    return survivor;
  }

  /** As late as can be, so that queued writes wait until the store itself needs them written. */
  @Override
  public Executor background() {
    return task -> {};
  }

  @Override
  public Closeable lock() {
    return () -> {};
  }

  @Override
  public synchronized boolean exists(String name) {
    return names.containsKey(name);
  }

  @Override
  public synchronized File open(String name) throws IOException {
    if (!exists(name)) {
      change(new NameChange(null, name, new SimulatedFile()));
    }
    openFiles++;
    return new Handle(names.get(name));
  }

  @Override
  public synchronized void rename(String from, String to) throws IOException {
    change(new NameChange(from, to, names.get(from)));
  }

  @Override
  public synchronized void delete(String name) throws IOException {
    if (exists(name)) {
      change(new NameChange(name, null, names.get(name)));
    }
  }

  private void change(NameChange change) throws IOException {
    if (watcher.allows(Step.CHANGE_NAME)) {
      change.applyTo(names);
      unsyncedNames.add(change);
    }
  }

  @Override
  public synchronized void syncNames() throws IOException {
    if (watcher.allows(Step.SYNC_NAMES)) {
      unsyncedNames.forEach(change -> change.applyTo(durableNames));
      unsyncedNames.clear();
    }
  }

  @Override
  public String describe(String name) {
    return "simulated/" + name;
  }

  private interface Action {
    void run() throws IOException;
  }

  private final class Handle implements File {
    private final SimulatedFile file;
    private boolean closed;

    Handle(SimulatedFile file) {
      this.file = file;
    }

    private void perform(Step step, Action action, Runnable onFailure) throws IOException {
      synchronized (SimulatedDisk.this) {
        if (closed) {
          throw new IOException("Stream closed");
        }
        try {
          if (!watcher.allows(step)) {
            return;
          }
        } catch (IOException e) {
          onFailure.run();
          throw e;
        }
        action.run();
      }
    }

    @Override
    public long size() {
      synchronized (SimulatedDisk.this) {
        return file.size();
      }
    }

    @Override
    public void read(long position, byte[] into, int length) throws IOException {
      Action read =
          () -> {
            file.read(position, into, length);
            bytesRead += length;
          };
      perform(Step.READ, read, () -> {});
    }

    @Override
    public void write(long position, byte[] from, int length) throws IOException {
      perform(
          Step.WRITE,
          () -> file.write(position, from, length),
          () -> file.write(position, from, length / 2));
    }

    @Override
    public void truncate(long size) throws IOException {
      perform(Step.TRUNCATE, () -> file.truncate(size), () -> {});
    }

    @Override
    public void sync() throws IOException {
      perform(Step.SYNC, file::sync, file::forgetUnsynced);
    }

    @Override
    public void close() {
      synchronized (SimulatedDisk.this) {
        openFiles -= closed ? 0 : 1;
        closed = true;
      }
    }
  }
}
