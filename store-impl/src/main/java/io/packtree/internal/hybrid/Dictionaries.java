package io.packtree.internal.hybrid;

import static io.packtree.internal.file.MalformedException.require;

import io.packtree.internal.cache.Page;
import io.packtree.internal.checkpoint.Root;
import io.packtree.internal.checkpoint.Roots;
import io.packtree.internal.file.ByteReader;
import io.packtree.internal.file.ByteWriter;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A store's dictionaries at one moment, and what it knows from training them.
 *
 * @param pages by id; never changed
 * @param newestId that of the one that packs new values, if it is among the pages
 * @param sweptId stored values are to be tried on this one or a later one
 * @param allowedBytes the size that the last training could use, whatever came of it
 * @param share what the newest is expected to leave of the raw bytes
 */
record Dictionaries(
    NavigableMap<Integer, Page> pages, int newestId, int sweptId, int allowedBytes, double share) {
  private static final Dictionaries NONE =
      new Dictionaries(Collections.emptyNavigableMap(), 0, 0, 0, 1);

  /** Past this many, values are moved from all but the newest half. */
  private static final int MOST = 16;

  private static final int SHARE_UNIT = 10_000;

  static Dictionaries of(Roots roots) {
    if (roots.notes().length == 0) {
      require(roots.dictionaries().isEmpty(), "its dictionaries have no notes");
      return NONE;
    }
    ByteReader in = new ByteReader(roots.notes(), roots.notes().length);
    int newestId = (int) in.varint(Integer.MAX_VALUE / 2);
    Dictionaries stored =
        new Dictionaries(
            roots.dictionaries(),
            newestId,
            (int) in.varint(newestId),
            (int) in.varint(Integer.MAX_VALUE),
            (double) Math.max(1, in.varint(SHARE_UNIT)) / SHARE_UNIT);
    in.expectEnd();
    require(stored.pages.higherKey(newestId) == null, "a dictionary's id is too high");
    return stored;
  }

  Roots toRoots(List<Root> trees) {
    ByteWriter notes = new ByteWriter().varint(newestId).varint(sweptId).varint(allowedBytes);
    return new Roots(trees, pages, notes.varint(Math.round(share * SHARE_UNIT)).toArray());
  }

  @Nullable Page newest() {
    return pages.get(newestId);
  }

  /** The ids up to this one are to be given up, whatever that costs their values. */
  int lastIdToGiveUp() {
    return pages.size() <= MOST ? 0 : List.copyOf(pages.descendingKeySet()).get(MOST / 2);
  }

  Dictionaries afterFailedTraining(int bytes) {
    return new Dictionaries(pages, newestId, sweptId, bytes, share);
  }

  Dictionaries with(Page next, int bytes, double itsShare, boolean sweeps) {
    NavigableMap<Integer, Page> more = new TreeMap<>(pages);
    int id = newestId + 1;
    more.put(id, next);
    return new Dictionaries(more, id, sweeps ? id : sweptId, bytes, itsShare);
  }

  /** Replaces each page, and leaves out those for which the function gives null. */
  Dictionaries changing(BiFunction<Integer, Page, @Nullable Page> change) {
    NavigableMap<Integer, Page> changed = new TreeMap<>();
    pages
        .keySet()
        .forEach(id -> changed.compute(id, (unused, none) -> change.apply(id, pages.get(id))));
    return changed.containsKey(newestId) || newest() == null
        ? new Dictionaries(changed, newestId, sweptId, allowedBytes, share)
        : new Dictionaries(changed, newestId, sweptId, 0, 1);
  }

  /** Those of both moments. */
  Dictionaries and(Dictionaries later) {
    NavigableMap<Integer, Page> all = new TreeMap<>(later.pages);
    all.putAll(pages);
    return new Dictionaries(all, later.newestId, later.sweptId, later.allowedBytes, later.share);
  }
}
