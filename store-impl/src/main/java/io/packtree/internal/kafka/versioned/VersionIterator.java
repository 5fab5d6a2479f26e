package io.packtree.internal.kafka.versioned;

import java.util.Iterator;
import java.util.Objects;
import org.apache.kafka.streams.state.VersionedRecord;
import org.apache.kafka.streams.state.VersionedRecordIterator;

/** Versions that have been read already, and all have a value. */
final class VersionIterator implements VersionedRecordIterator<byte[]> {
  private final Iterator<Span> spans;
  private volatile boolean isClosed;

  VersionIterator(Iterator<Span> spans) {
    this.spans = spans;
  }

  private Iterator<Span> whileOpen() {
    if (isClosed) {
      throw new IllegalStateException("The iterator is closed");
    }
    return spans;
  }

  @Override
  public boolean hasNext() {
    return whileOpen().hasNext();
  }

  @Override
  public VersionedRecord<byte[]> next() {
    return Objects.requireNonNull(whileOpen().next().toRecord());
  }

  @Override
  public void close() {
    isClosed = true;
  }
}
