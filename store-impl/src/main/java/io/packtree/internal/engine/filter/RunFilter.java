package io.packtree.internal.engine.filter;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.SidePage;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A {@link BloomFilter} for a whole run, as a page. The runs that come from the stage are many, and
 * to descend each of them to a leaf's filter would take longer than reading a leaf.
 */
public final class RunFilter implements SidePage {
  public static final byte KIND = 4;

  private static final int OVERHEAD_BYTES = 48 + Page.HEAP_BYTES;

  private final byte[] filter;

  public RunFilter(byte[] filter) {
    this.filter = filter;
  }

  public static RunFilter decode(byte[] bytes, int length) {
    require((length - 1) % Long.BYTES == 0, "a filter is cut short");
    return new RunFilter(Arrays.copyOfRange(bytes, 1, length));
  }

  public boolean mayHold(long hash) {
    return BloomFilter.mayHold(filter, 0, filter.length, hash);
  }

  /** See {@link BloomFilter#touch}. */
  public int touch(long hash) {
    return BloomFilter.touch(filter, hash);
  }

  @Override
  public int heapBytes() {
    return OVERHEAD_BYTES + filter.length;
  }

  @Override
  public ByteBuffer encode() {
    return ByteBuffer.allocate(1 + filter.length).put(KIND).put(filter).flip();
  }
}
