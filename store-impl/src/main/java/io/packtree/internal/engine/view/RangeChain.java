package io.packtree.internal.engine.view;

import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.EntrySource;
import io.packtree.internal.engine.entry.KeyRange;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;

/** The entries of several ranges, one range after the other. Each is opened when it is reached. */
final class RangeChain implements EntrySource {
  private final Iterator<KeyRange> ranges;
  private final Function<KeyRange, EntrySource> opener;
  private EntrySource current;

  /** Takes at least one range, in the order of reading. */
  RangeChain(List<KeyRange> ranges, Function<KeyRange, EntrySource> opener) {
    this.ranges = ranges.iterator();
    this.opener = opener;
    this.current = opener.apply(this.ranges.next());
  }

  @Override
  public boolean next() {
    while (!current.next()) {
      if (!ranges.hasNext()) {
        return false;
      }
      current = opener.apply(ranges.next());
    }
    return true;
  }

  @Override
  public byte[] key() {
    return current.key();
  }

  @Override
  public byte[] value() {
    return current.value();
  }

  @Override
  public boolean isCompressed() {
    return current.isCompressed();
  }

  @Override
  public byte[] value(Decompressor decompressor) {
    return current.value(decompressor);
  }
}
