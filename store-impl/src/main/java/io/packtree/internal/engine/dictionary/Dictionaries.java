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
 */
public record Dictionaries(NavigableMap<Integer, Page> pages, ForValues values, ForKeys keys) {
  private static final Dictionaries NONE =
      new Dictionaries(
          Collections.emptyNavigableMap(),
          new ForValues(0, 0, 0, 1),
          new ForKeys(KeyCodes.NONE, 0, false));

  /** Past this many, values are moved from all but the newest half. */
  private static final int MOST = 16;

  private static final int SHARE_UNIT = 10_000;

  /**
   * The state of compressing values.
   *
   * @param id that of the dictionary for new values, if it is among the pages
   * @param sweptId stored values are to be tried on this one or a later one
   * @param allowedBytes the size that the last training could use, whatever came of it
   * @param share what the newest is expected to leave of the raw bytes
   */
  public record ForValues(int id, int sweptId, int allowedBytes, double share) {}

  /**
   * The state of encoding keys.
   *
   * @param id that of the dictionary for new leaves
   * @param triedAtEntries the store's size at the last training, whatever came of it
   * @param needsSweep whether older leaves have yet to be tried on the dictionary
   */
  public record ForKeys(int id, long triedAtEntries, boolean needsSweep) {}

  public static Dictionaries of(Roots roots) {
    if (roots.notes().length == 0) {
      require(roots.dictionaries().isEmpty(), "its dictionaries have no notes");
      return NONE;
    }
    ByteReader in = new ByteReader(roots.notes(), roots.notes().length);
    int id = (int) in.varint(Integer.MAX_VALUE / 2);
    ForValues values =
        new ForValues(
            id,
            (int) in.varint(id),
            (int) in.varint(Integer.MAX_VALUE),
            (double) Math.max(1, in.varint(SHARE_UNIT)) / SHARE_UNIT);
    ForKeys keys =
        new ForKeys((int) in.varint(Integer.MAX_VALUE / 2), in.varint(1L << 48), in.varint(1) == 1);
    in.expectEnd();
    Dictionaries stored = new Dictionaries(roots.dictionaries(), values, keys);
    require(stored.pages.higherKey(stored.lastId()) == null, "a dictionary's id is too high");
    return stored;
  }

  public Roots toRoots(List<Root> trees) {
    ByteWriter notes = new ByteWriter().varint(values.id).varint(values.sweptId);
    notes.varint(values.allowedBytes).varint(Math.round(values.share * SHARE_UNIT));
    notes.varint(keys.id).varint(keys.triedAtEntries).varint(keys.needsSweep ? 1 : 0);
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
    return pages.size() <= MOST ? 0 : List.copyOf(pages.descendingKeySet()).get(MOST / 2);
  }

  public Dictionaries afterFailedTraining(int bytes) {
    return new Dictionaries(
        pages, new ForValues(values.id, values.sweptId, bytes, values.share), keys);
  }

  public Dictionaries withForValues(Page next, int bytes, double share, boolean sweeps) {
    int id = lastId() + 1;
    return new Dictionaries(
        pagesWith(next), new ForValues(id, sweeps ? id : values.sweptId, bytes, share), keys);
  }

  /** Without a page, the training has failed. */
  public Dictionaries withForKeys(@Nullable Page next, long entries, boolean sweeps) {
    return next == null
        ? new Dictionaries(pages, values, new ForKeys(keys.id, entries, keys.needsSweep))
        : new Dictionaries(
            pagesWith(next), values, new ForKeys(lastId() + 1, entries, keys.needsSweep || sweeps));
  }

  private NavigableMap<Integer, Page> pagesWith(Page next) {
    NavigableMap<Integer, Page> more = new TreeMap<>(pages);
    more.put(lastId() + 1, next);
    return more;
  }

  public Dictionaries afterSweepWith(int keyDictionary) {
    return keyDictionary != keys.id
        ? this
        : new Dictionaries(pages, values, new ForKeys(keys.id, keys.triedAtEntries, false));
  }

  /** Replaces each page, and leaves out those for which the function gives null. */
  public Dictionaries changing(BiFunction<Integer, Page, @Nullable Page> change) {
    NavigableMap<Integer, Page> changed = new TreeMap<>();
    pages
        .keySet()
        .forEach(id -> changed.compute(id, (unused, none) -> change.apply(id, pages.get(id))));
    boolean losesNewest = newest() != null && !changed.containsKey(values.id);
    return new Dictionaries(
        changed, losesNewest ? new ForValues(values.id, values.sweptId, 0, 1) : values, keys);
  }

  /** Those of both moments. */
  public Dictionaries and(Dictionaries later) {
    NavigableMap<Integer, Page> all = new TreeMap<>(later.pages);
    all.putAll(pages);
    return new Dictionaries(all, later.values, later.keys);
  }
}
