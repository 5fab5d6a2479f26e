package io.packtree.internal.engine.file;

import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/**
 * A file that is open twice. A channel reads or writes at a position in one system call, and lets
 * threads overlap, but an interrupt during a call closes it for everyone. The plain file is deaf to
 * interrupts; it does all the syncing, and takes over what the channel cannot do.
 */
final class LocalFile implements Disk.File {
  /** For each thread, the JDK keeps a native buffer as large as its largest transfer. */
  private static final int MAX_TRANSFER_BYTES = WriteQueue.BATCH_BYTES;

  private final RandomAccessFile file;
  private final FileChannel channel;

  private LocalFile(RandomAccessFile file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  /** Takes a mode of {@link RandomAccessFile}. */
  static LocalFile open(Path path, String mode) throws IOException {
    RandomAccessFile file = new RandomAccessFile(path.toFile(), mode);
    try {
      return new LocalFile(file, new RandomAccessFile(path.toFile(), mode).getChannel());
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  @Override
  public synchronized long size() throws IOException {
    return file.length();
  }

  @Override
  public void read(long position, byte[] into, int length) throws IOException {
    if (!transfer(FileChannel::read, position, into, length)) {
      synchronized (this) {
        file.seek(position);
        file.readFully(into, 0, length);
      }
    }
  }

  @Override
  public void write(long position, byte[] from, int length) throws IOException {
    if (!transfer(FileChannel::write, position, from, length)) {
      synchronized (this) {
        file.seek(position);
        file.write(from, 0, length);
      }
    }
  }

  private interface Transfer {
    int move(FileChannel channel, ByteBuffer buffer, long position) throws IOException;
  }

  /** Returns false if the channel cannot be used. Some of the bytes may have moved even so. */
  private boolean transfer(Transfer transfer, long position, byte[] bytes, int length)
      throws IOException {
    if (!channel.isOpen() || Thread.currentThread().isInterrupted()) {
      return false;
    }
    try {
      for (int done = 0; done < length; ) {
        ByteBuffer part = ByteBuffer.wrap(bytes, done, Math.min(length - done, MAX_TRANSFER_BYTES));
        int moved = transfer.move(channel, part, position + done);
        if (moved < 0) {
          throw new EOFException();
        }
        done += moved;
      }
      return true;
    } catch (ClosedChannelException e) {
      return false;
    }
  }

  @Override
  public synchronized void truncate(long size) throws IOException {
    file.setLength(size);
  }

  @Override
  public void sync() throws IOException {
    file.getFD().sync();
  }

  @Override
  public synchronized void close() throws IOException {
    try (file) {
      channel.close();
    }
  }
}
