package io.packtree.internal.checkpoint;

import io.packtree.internal.cache.Page;
import io.packtree.internal.file.ByteReader;
import io.packtree.internal.file.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * A state that the store can reopen at.
 *
 * @param roots the main tree, then the runs not yet merged into it, oldest first
 * @param metadata what the layer above wants kept atomically with the data
 * @param timeMs when the commit was made, by the wall clock
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record Commit(List<Root> roots, byte[] metadata, long timeMs) {
  static final Commit NONE = new Commit(List.of(), new byte[0], 0);

  static Commit readFrom(ByteReader in) {
    List<Root> roots = new ArrayList<>();
    for (int count = in.count(); count > 0; count--) {
      roots.add(new Root(Page.readFrom(in), in.varint(Long.MAX_VALUE)));
    }
    return new Commit(roots, in.bytes(), in.varint());
  }

  void writeTo(ByteWriter out) {
    out.varint(roots.size());
    for (Root root : roots) {
      root.page().writeTo(out);
      out.varint(root.entries());
    }
    out.bytes(metadata).varint(timeMs);
  }
}
