package io.packtree.internal.engine.dictionary;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.checkpoint.Root;
import io.packtree.internal.engine.checkpoint.Roots;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A store's dictionaries at one moment, and what it knows from training them.
 *
 * @param pages of both kinds, by id; never changed
 * @param needsSweep whether much of the main tree has yet to be tried on the newest ones
 */
public record Dictionaries(
    NavigableMap<Integer, Page> pages, ForValues values, ForKeys keys, boolean needsSweep) {
  private static final Dictionaries NONE =
      new Dictionaries(
          Collections.emptyNavigableMap(),
          new ForValues(0, 0, 1),
          new ForKeys(KeyCodes.NONE, 0),
          false);

  /** Past this many, values are moved from all but the newest half. */
  private static final int MOST = 16;

  private static final int SHARE_UNIT = 10_000;

  /**
   * The state of compressing values.
   *
   * @param id that of the dictionary for new values, if it is among the pages
   * @param allowedBytes the size that the last training could use, whatever came of it
   * @param share what the newest is expected to leave of the raw bytes
   */
  public record ForValues(int id, int allowedBytes, double share) {}

  /**
   * The state of encoding keys.
   *
   * @param id that of the dictionary for new leaves
   * @param triedAtEntries the store's size at the last training, whatever came of it
   */
  public record ForKeys(int id, long triedAtEntries) {}

  public static Dictionaries of(Roots roots) {
    if (roots.notes().length == 0) {
      require(roots.dictionaries().isEmpty(), "its dictionaries have no notes");
      return NONE;
    }
    ByteReader in = new ByteReader(roots.notes(), roots.notes().length);
    int id = (int) in.varint(Integer.MAX_VALUE / 2);
    in.varint(id); // Only release 0.2.0 uses this number.

    ForValues values =
        new ForValues(
            id,
            (int) in.varint(Integer.MAX_VALUE),
            (double) Math.max(1, in.varint(SHARE_UNIT)) / SHARE_UNIT);
    ForKeys keys = new ForKeys((int) in.varint(Integer.MAX_VALUE / 2), in.varint(1L << 48));
    boolean needsSweep = in.varint(1) == 1;
    in.expectEnd();
    Dictionaries stored = new Dictionaries(roots.dictionaries(), values, keys, needsSweep);
    require(stored.pages.higherKey(stored.lastId()) == null, "a dictionary's id is too high");
    return stored;
  }

  public Roots toRoots(List<Root> trees) {
    ByteWriter notes = new ByteWriter().varint(values.id).varint(0);
    notes.varint(values.allowedBytes).varint(Math.round(values.share * SHARE_UNIT));
    notes.varint(keys.id).varint(keys.triedAtEntries).varint(needsSweep ? 1 : 0);
    return new Roots(trees, pages, notes.toArray());
  }

  public int lastId() {
    return Math.max(values.id, keys.id);
  }

  /** The dictionary for new values. */
  public @Nullable Page newest() {
    return pages.get(values.id);
  }

  /** Older dictionaries up to this id are to be given up, whatever that costs their values. */
  public int lastIdToGiveUp() {
    if (pages.size() <= MOST) {
      return 0;
    }
    return List.copyOf(pages.descendingKeySet()).get(MOST / 2);
  }

  /** The result of a training, which has failed if there is no page. */
  public Dictionaries withForValues(@Nullable Page next, int allowedBytes, double share) {
    return next == null
        ? new Dictionaries(
            pages, new ForValues(values.id, allowedBytes, values.share), keys, needsSweep)
        : new Dictionaries(
            pagesWith(next), new ForValues(lastId() + 1, allowedBytes, share), keys, true);
  }

  /** The same for keys. */
  public Dictionaries withForKeys(@Nullable Page next, long entries) {
    return next == null
        ? new Dictionaries(pages, values, new ForKeys(keys.id, entries), needsSweep)
        : new Dictionaries(pagesWith(next), values, new ForKeys(lastId() + 1, entries), true);
  }

  public Dictionaries needingSweep(boolean isNeeded) {
    return new Dictionaries(pages, values, keys, isNeeded);
  }

  private NavigableMap<Integer, Page> pagesWith(Page next) {
    NavigableMap<Integer, Page> more = new TreeMap<>(pages);
    more.put(lastId() + 1, next);
    return more;
  }

  /** Replaces each page, and leaves out those for which the function gives null. */
  public Dictionaries changing(BiFunction<Integer, Page, @Nullable Page> change) {
    NavigableMap<Integer, Page> changed = new TreeMap<>();
    pages
        .keySet()
        .forEach(id -> changed.compute(id, (unused, none) -> change.apply(id, pages.get(id))));
    boolean losesNewest = newest() != null && !changed.containsKey(values.id);
    return new Dictionaries(
        changed, losesNewest ? new ForValues(values.id, 0, 1) : values, keys, needsSweep);
  }

  /** Those of both moments. */
  public Dictionaries and(Dictionaries later) {
    NavigableMap<Integer, Page> all = new TreeMap<>(later.pages);
    all.putAll(pages);
    return new Dictionaries(all, later.values, later.keys, later.needsSweep);
  }
}
