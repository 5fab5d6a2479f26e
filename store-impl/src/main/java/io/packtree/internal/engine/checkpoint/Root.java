package io.packtree.internal.engine.checkpoint;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.cache.Page;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A tree as a checkpoint records it.
 *
 * @param filter a page that belongs to the tree and is not in it
 * @param dictionaries the ids of all that its keys and values may need
 * @param notes what the layers above keep about the tree; empty in format 1
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record Root(
    Page page, long entries, @Nullable Page filter, Set<Integer> dictionaries, byte[] notes) {

  static List<Root> readAll(ByteReader in, boolean isFormatOne) {
    List<Root> roots = new ArrayList<>();
    for (int count = in.count(); count > 0; count--) {
      Page page = Page.readFrom(in);
      long entries = in.varint(Long.MAX_VALUE);
      if (isFormatOne) {
        roots.add(new Root(page, entries, null, Set.of(), new byte[0]));
        continue;
      }
      Page filter = in.varint(1) == 1 ? Page.readFrom(in) : null;
      Set<Integer> dictionaries = new TreeSet<>();
      for (int ids = in.count(); ids > 0; ids--) {
        dictionaries.add((int) in.varint(Integer.MAX_VALUE));
      }
      roots.add(new Root(page, entries, filter, dictionaries, in.bytes()));
    }
    return roots;
  }

  void writeTo(ByteWriter out) {
    page.writeTo(out);
    out.varint(entries).varint(filter == null ? 0 : 1);
    if (filter != null) {
      filter.writeTo(out);
    }
    out.varint(dictionaries.size());
    dictionaries.stream().sorted().forEach(out::varint);
    out.bytes(notes);
  }

  /** What can be said of a checkpoint's trees without their list. Tombstones count as entries. */
  public record Totals(int runs, long entries) {
    static Totals of(List<Root> roots) {
      return new Totals(
          Math.max(0, roots.size() - 1), roots.stream().mapToLong(Root::entries).sum());
    }

    static Totals readFrom(ByteReader in) {
      return new Totals((int) in.varint(Integer.MAX_VALUE), in.varint(Long.MAX_VALUE));
    }

    void writeTo(ByteWriter out) {
      out.varint(runs).varint(entries);
    }
  }
}
