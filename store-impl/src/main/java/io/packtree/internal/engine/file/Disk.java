package io.packtree.internal.engine.file;

import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.Executor;

/** One store's directory. All I/O passes through here, so that tests can crash it at any step. */
public interface Disk {
  /** Claims the directory until the result is closed, or fails if someone else has it. */
  Closeable lock() throws IOException;

  boolean exists(String name) throws IOException;

  /** Opens a file, creating it if need be. The new name is not durable until {@link #syncNames}. */
  File open(String name) throws IOException;

  /** Replaces {@code to} atomically. */
  void rename(String from, String to) throws IOException;

  /** Does nothing if there is no such file. */
  void delete(String name) throws IOException;

  /** Makes earlier creations, renames and deletions durable. */
  void syncNames() throws IOException;

  /** Gives a file new content, all or nothing. The change is not durable until syncNames. */
  default void replace(String name, byte[] content) throws IOException {
    String draftName = name + ".new";
    delete(draftName);
    try (File draft = open(draftName)) {
      draft.write(0, content, content.length);
      draft.sync();
    }
    rename(draftName, name);
  }

  /** Runs the writes that nobody waits for. It may be late, or never run them. */
  default Executor background() {
    return Runnable::run;
  }

  /** How to name the file to an operator. */
  String describe(String name);

  /** Safe for concurrent use, and deaf to interrupts. */
  interface File extends Closeable {
    long size() throws IOException;

    /** Fills the start of {@code into}, or throws {@link java.io.EOFException}. */
    void read(long position, byte[] into, int length) throws IOException;

    void write(long position, byte[] from, int length) throws IOException;

    void truncate(long size) throws IOException;

    void sync() throws IOException;
  }
}
