package io.packtree.internal.checkpoint;

import io.packtree.internal.cache.Page;
import io.packtree.internal.file.ByteReader;
import io.packtree.internal.file.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * A tree as a checkpoint records it.
 *
 * @param notes what the layers above keep about the tree; empty in format 1
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record Root(Page page, long entries, byte[] notes) {
  static List<Root> readAll(ByteReader in, boolean withNotes) {
    List<Root> roots = new ArrayList<>();
    for (int count = in.count(); count > 0; count--) {
      roots.add(
          new Root(
              Page.readFrom(in), in.varint(Long.MAX_VALUE), withNotes ? in.bytes() : new byte[0]));
    }
    return roots;
  }

  static List<Root> decodeAll(byte[] bytes, int length) {
    ByteReader in = new ByteReader(bytes, length);
    List<Root> roots = readAll(in, true);
    in.expectEnd();
    return roots;
  }

  static byte[] encodeAll(List<Root> roots) {
    ByteWriter out = new ByteWriter().varint(roots.size());
    for (Root root : roots) {
      root.page().writeTo(out);
      out.varint(root.entries()).bytes(root.notes());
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
