package io.packtree.internal.engine.view;

import io.packtree.internal.engine.batch.BatchSource;
import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.btree.TreeBatches;
import io.packtree.internal.engine.btree.TreeCursor;
import io.packtree.internal.engine.btree.TreeSize;
import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.checkpoint.Root;
import io.packtree.internal.engine.dictionary.Coding;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.EntrySource;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.entry.KeyRanges;
import io.packtree.internal.engine.policy.Policy;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The main tree or a run.
 *
 * @param garbageBytes about how much merging it into the older layers would free
 */
public record TreeLayer(
    Page root,
    @Nullable Page filter,
    TreeSize size,
    long garbageBytes,
    KeyRanges hidden,
    Coding coding)
    implements Layer {
  /** Format 1 recorded no bytes, so those of all pages are shared out by entries. */
  static TreeLayer of(Root root, double guessedBytesAnEntry) {
    if (root.notes().length == 0) {
      TreeSize size = new TreeSize(root.entries(), (long) (root.entries() * guessedBytesAnEntry));
      return new TreeLayer(
          root.page(), null, size, 0, KeyRanges.NONE, new Coding(Set.of(), size.bytes(), 0));
    }
    ByteReader in = new ByteReader(root.notes(), root.notes().length);
    TreeSize size = new TreeSize(root.entries(), in.varint(1L << 48));
    long garbageBytes = in.varint(1L << 48);
    KeyRanges hidden = KeyRanges.readFrom(in);
    long plainBytes = in.varint(Integer.MAX_VALUE) == 0 ? size.bytes() : 0;
    in.expectEnd();
    Coding coding = new Coding(root.dictionaries(), plainBytes, 0);
    return new TreeLayer(root.page(), root.filter(), size, garbageBytes, hidden, coding);
  }

  /** It only tells whether plain values are worth the sweep that it takes to find them. */
  Root toRoot() {
    ByteWriter notes = new ByteWriter().varint(size.bytes()).varint(garbageBytes);
    hidden.writeTo(notes);
    notes.varint(Policy.isWorthALap(coding.plainBytes(), size.bytes()) ? 0 : Integer.MAX_VALUE);
    return new Root(root, size.entries(), filter, coding.dictionaries(), notes.toArray());
  }

  public TreeLayer hiding(KeyRanges keys) {
    return new TreeLayer(root, filter, size, garbageBytes, keys, coding);
  }

  @Override
  public byte @Nullable [] get(PageSource pages, byte[] key, long hash, Decompressor decompressor) {
    return pages.mayHold(filter, hash) ? pages.get(root, key, decompressor) : null;
  }

  @Override
  public void addSources(
      List<EntrySource> sources, PageSource pages, KeyRange range, boolean forward) {
    sources.add(new TreeCursor(pages, root, range, forward));
  }

  @Override
  public void addBatches(List<BatchSource> sources, PageSource pages, KeyRange range) {
    sources.add(new TreeBatches(pages, root, range));
  }
}
