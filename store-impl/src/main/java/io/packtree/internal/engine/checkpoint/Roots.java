package io.packtree.internal.engine.checkpoint;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.cache.Page;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Where a checkpoint's pages begin.
 *
 * @param trees the main tree, then the runs, oldest first
 * @param dictionaries by their ids
 * @param notes what the layers above keep about the dictionaries; empty in format 1
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record Roots(List<Root> trees, NavigableMap<Integer, Page> dictionaries, byte[] notes) {
  public static Roots of(List<Root> trees) {
    return new Roots(trees, Collections.emptyNavigableMap(), new byte[0]);
  }

  /** The filters and the dictionaries. */
  public List<Page> sidePages() {
    Stream<Page> filters = trees.stream().map(Root::filter).filter(Objects::nonNull);
    return Stream.concat(filters, dictionaries.values().stream()).toList();
  }

  /** All that no other page points to. */
  public List<Page> pages() {
    return Stream.concat(trees.stream().map(Root::page), sidePages().stream()).toList();
  }

  static Roots decode(byte[] bytes, int length) {
    ByteReader in = new ByteReader(bytes, length);
    List<Root> trees = Root.readAll(in, false);
    NavigableMap<Integer, Page> dictionaries = new TreeMap<>();
    for (int count = in.count(); count > 0; count--) {
      int id = (int) in.varint(Integer.MAX_VALUE);
      require(dictionaries.put(id, Page.readFrom(in)) == null, "two dictionaries have one id");
    }
    Roots roots = new Roots(trees, dictionaries, in.bytes());
    in.expectEnd();
    return roots;
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter().varint(trees.size());
    trees.forEach(tree -> tree.writeTo(out));
    out.varint(dictionaries.size());
    dictionaries.forEach((id, page) -> page.writeTo(out.varint(id)));
    return out.bytes(notes).toArray();
  }
}
