package io.packtree.codecs.internal.trie;

import io.packtree.codecs.internal.VarInts;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Succinct Range Filter in place. It may pass what is absent, but never denies a key that
 * was added.
 *
 * <p>The filter is an {@link Fst} of each key's shortest distinct prefix. Each leaf has a suffix: a
 * few <em>real</em> bits of what follows the prefix, and a few bits of the key's hash. Two things
 * are added to the thesis. Leading bytes that all keys share may be <em>skipped</em>, and are then
 * not stored at all. And keys may be <em>cut</em> to a length, so that a leaf stands for several.
 *
 * <pre>
 * u8 16 * hashed bits + real bits
 * varint 8 * skipped bytes + 2 * {@link Alphabet}, plus 1 if keys are cut
 * if keys are cut: varint bytes that count after the skipped ones
 * the trie
 * for each leaf: its real bits, and above them its hashed bits
 * </pre>
 *
 * <p>A reader allocates nothing, can be opened again and again, and serves one thread at a time.
 * Wrong bytes give a wrong answer, an {@link IllegalArgumentException} or an {@link
 * IndexOutOfBoundsException}.
 */
public final class Surf {
  static final int UNCUT = Integer.MAX_VALUE;

  /** In a filter that is cut, these hashed bits pass any key, as a leaf of several keys needs. */
  static final int ANY_HASH = 0;

  private final Fst trie = new Fst();
  private byte[] bytes = {};
  private int realBits;
  private int hashBits;
  private int alphabetId;
  private int skip;
  private int cut;

  /** Turns to the filter in these bytes. */
  public Surf open(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    realBits = bytes[from] & 0xF;
    hashBits = bytes[from] >> 4 & 0xF;
    long header = VarInts.read(bytes, from + 1);
    skip = VarInts.value(header) >>> 3;
    alphabetId = VarInts.value(header) >> 1 & 3;
    cut = UNCUT;
    if ((VarInts.value(header) & 1) != 0) {
      header = VarInts.read(bytes, VarInts.position(header));
      cut = VarInts.value(header);
      if (cut <= 0) {
        throw Fst.damaged("keys are cut to " + cut + " bytes");
      }
    }
    trie.open(bytes, VarInts.position(header), to);
    return this;
  }

  public boolean mayContain(byte[] key) {
    return mayContain(key, 0, key.length);
  }

  /** False only if this key was not added. */
  public boolean mayContain(byte[] key, int from, int to) {
    if (trie.isEmpty() || to - from < skip) {
      return false;
    }
    int node = Fst.ROOT;
    for (int at = from + skip; at < to; at++) {
      int edge = trie.find(node, key[at] & 0xFF);
      if (edge == Fst.NONE) {
        return false;
      }
      if (!trie.hasChild(edge)) {
        int suffix = suffixOf(edge);
        return realPart(suffix) == realSuffix(key, at + 1, cutEnd(from, to))
            && hashMatches(suffix >>> realBits, key, from, to);
      }
      node = trie.child(edge);
    }
    return trie.label(trie.first(node)) == Fst.END_MARK;
  }

  private boolean hashMatches(int stored, byte[] key, int from, int to) {
    return hashBits == 0
        || (stored == ANY_HASH && cut != UNCUT)
        || stored == KeyHash.suffix(KeyHash.of(key, from, to), hashBits);
  }

  /**
   * False only if no key with {@code low <= key < high} was added. A null {@code high} is no end.
   * Bounds that differ within the skipped bytes always pass, as the filter does not know those.
   */
  public boolean mayIntersect(byte[] low, byte @Nullable [] high) {
    if (trie.isEmpty()) {
      return false;
    }
    if (high == null) {
      return skip > 0 || low.length == 0 || hasBetween(Fst.ROOT, 0, low, null);
    }
    int common = Arrays.mismatch(low, high);
    if (common < 0
        || common == high.length
        || (common < low.length && (low[common] & 0xFF) > (high[common] & 0xFF))) {
      return false;
    }
    if (common < skip) {
      return true;
    }
    // If the bounds' skipped bytes are not those of the keys, the range is empty: any answer does.
    int node = Fst.ROOT;
    for (int at = skip; at < common; at++) {
      int edge = trie.find(node, low[at] & 0xFF);
      if (edge == Fst.NONE) {
        return false;
      }
      if (!trie.hasChild(edge)) {
        int real = realPart(suffixOf(edge));
        return real >= realSuffix(low, at + 1) && real <= realSuffix(high, at + 1);
      }
      node = trie.child(edge);
    }
    return common == low.length
        ? hasBelow(trie.first(node), common, high)
        : hasBetween(node, common, low, high);
  }

  /** Looks under the node where the bounds part, which they do at {@code at}. */
  private boolean hasBetween(int node, int at, byte[] low, byte @Nullable [] high) {
    int edge = trie.ceiling(node, low[at] & 0xFF);
    if (edge != Fst.NONE && trie.label(edge) == (low[at] & 0xFF)) {
      if (hasAtLeast(edge, at, low)) {
        return true;
      }
      edge = trie.next(edge);
    }
    return edge != Fst.NONE && (high == null || hasBelow(edge, at, high));
  }

  /** Whether a key under the edge that {@code low[from]} takes may be at least {@code low}. */
  private boolean hasAtLeast(int top, int from, byte[] low) {
    int edge = top;
    int at = from + 1;
    for (; at < low.length && trie.hasChild(edge); at++) {
      edge = trie.ceiling(trie.child(edge), low[at] & 0xFF);
      if (edge == Fst.NONE) {
        return false;
      }
      if (trie.label(edge) != (low[at] & 0xFF) || trie.next(edge) != Fst.NONE) {
        return true;
      }
    }
    return at == low.length || realPart(suffixOf(edge)) >= realSuffix(low, at);
  }

  /** Whether the first key under an edge at the level of {@code high[from]} may be below it. */
  private boolean hasBelow(int top, int from, byte[] high) {
    int edge = top;
    for (int at = from; ; at++) {
      int order = trie.label(edge) - (high[at] & 0xFF);
      if (order != 0 || at + 1 == high.length) {
        return order < 0;
      }
      if (!trie.hasChild(edge)) {
        return realPart(suffixOf(edge)) <= realSuffix(high, at + 1);
      }
      edge = trie.first(trie.child(edge));
    }
  }

  private int suffixOf(int edge) {
    return Bits.field(bytes, trie.end(), trie.leaf(edge), realBits + hashBits);
  }

  private int realPart(int suffix) {
    return suffix & ~(-1 << realBits);
  }

  private int realSuffix(byte[] bound, int from) {
    return realSuffix(bound, from, cutEnd(0, bound.length));
  }

  private int realSuffix(byte[] key, int from, int to) {
    return Alphabet.withId(alphabetId).suffix(key, from, to, realBits);
  }

  private int cutEnd(int from, int to) {
    return from + skip + Math.min(to - from - skip, cut);
  }
}
