package io.packtree.internal.engine.cache;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.file.Extent;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A parent's handle on a child, which is in memory, on disk, or both. Versions of a parent share
 * the handle, so evicting the child touches none of them.
 *
 * <p>The store's lock guards every field. Readers of a snapshot do without it: they read {@link
 * #content} first, and the extent was set before that became null.
 */
public final class Page {
  /** A handle and its extent. */
  public static final int HEAP_BYTES = 80;

  volatile @Nullable PageContent content;

  /** Null while the page is dirty. Everything below a clean page is clean. */
  @Nullable Extent extent;

  /** Snapshots of this epoch and later see the page, until it is retired. */
  final long epoch;

  boolean retired;
  @Nullable Page nextRetired;

  // Owned by PageRing.
  boolean referenced;
  boolean mayGrow;
  int chargedBytes;
  int slot;

  public Page(long epoch, @Nullable Extent extent) {
    this.epoch = epoch;
    this.extent = extent;
  }

  public static Page readFrom(ByteReader in) {
    return new Page(in.varint(Pins.MAX_EPOCH), Extent.readFrom(in));
  }

  /** Only for a clean page. */
  public void writeTo(ByteWriter out) {
    out.varint(epoch);
    storedExtent().writeTo(out);
  }

  public long epoch() {
    return epoch;
  }

  public boolean isDirty() {
    return extent == null;
  }

  public boolean liesBeyond(long address) {
    return extent != null && extent.end() > address;
  }

  public Extent storedExtent() {
    return Objects.requireNonNull(extent, "the page is dirty");
  }

  /** What is in memory, without counting as a use. */
  public @Nullable PageContent peek() {
    return content;
  }

  /** What is in memory, which this use keeps there for longer. Needs no lock. */
  public @Nullable PageContent touch() {
    PageContent cached = content;
    if (cached != null && !referenced) {
      referenced = true;
    }
    return cached;
  }

  public PageContent cachedContent() {
    return Objects.requireNonNull(content, "the page is not in memory");
  }
}
