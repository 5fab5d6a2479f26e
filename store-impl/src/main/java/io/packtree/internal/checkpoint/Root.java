package io.packtree.internal.checkpoint;

import io.packtree.internal.cache.Page;
import io.packtree.internal.file.ByteReader;
import io.packtree.internal.file.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A tree as a checkpoint records it.
 *
 * @param filter a page that belongs to the tree and is not in it
 * @param notes what the layers above keep about the tree; empty in format 1
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record Root(Page page, long entries, @Nullable Page filter, byte[] notes) {
  /** Those that no other page points to. */
  public List<Page> pages() {
    return filter == null ? List.of(page) : List.of(page, filter);
  }

  static List<Root> readAll(ByteReader in, boolean isFormatOne) {
    List<Root> roots = new ArrayList<>();
    for (int count = in.count(); count > 0; count--) {
      Page page = Page.readFrom(in);
      long entries = in.varint(Long.MAX_VALUE);
      Page filter = !isFormatOne && in.varint(1) == 1 ? Page.readFrom(in) : null;
      roots.add(new Root(page, entries, filter, isFormatOne ? new byte[0] : in.bytes()));
    }
    return roots;
  }

  static List<Root> decodeAll(byte[] bytes, int length) {
    ByteReader in = new ByteReader(bytes, length);
    List<Root> roots = readAll(in, false);
    in.expectEnd();
    return roots;
  }

  static byte[] encodeAll(List<Root> roots) {
    ByteWriter out = new ByteWriter().varint(roots.size());
    for (Root root : roots) {
      root.page().writeTo(out);
      Page filter = root.filter();
      out.varint(root.entries()).varint(filter == null ? 0 : 1);
      if (filter != null) {
        filter.writeTo(out);
      }
      out.bytes(root.notes());
    }
    return out.toArray();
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
