package io.packtree.internal.engine.cache;

import io.packtree.internal.engine.bytes.MalformedException;
import io.packtree.internal.engine.file.StoreFile;
import java.nio.ByteBuffer;
import java.util.List;

/** A page as it is held in memory. */
public interface PageContent {
  /** Spare bytes after a page that was read, so that parsers may load whole words at its end. */
  int PADDING = StoreFile.PADDING;

  /** What the memory budget is charged. */
  int heapBytes();

  /** 0 for a leaf, and one more than its children's for a branch. */
  int level();

  /** The pages that this one points to. */
  List<Page> children();

  /** Those of them that have to be written before it. */
  List<Page> dirtyChildren();

  /** The stored form, from index 0 of the backing array to the limit. */
  ByteBuffer encode();

  /** A twin that can be changed while readers go on using this one. */
  PageContent copy();

  /** Turns stored bytes back into content, or throws {@link MalformedException}. */
  interface Decoder extends StoreFile.Parser<PageContent> {}
}
