package io.packtree.internal.engine.view;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.EntrySource;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Several sources as one. Where they share a key, the newest source's entry counts. The sources
 * play a tournament, and when the winner moves on, only its own matches are played again.
 *
 * <p>Neighbouring keys share long prefixes, so matches compare offset-value codes. Keys are cut
 * into columns, and a code says in which column a key first differs from the one that beat it, and
 * what it has there. The smaller code wins, and only equal ones need a look at the keys.
 */
final class MergingCursor implements EntrySource {
  private static final long SAME_KEY = 0;
  private static final long ENDED = Long.MAX_VALUE;

  private static final int COLUMN_BYTES = 5;
  private static final int LENGTH_BITS = 3;
  private static final int VALUE_BITS = Byte.SIZE * COLUMN_BYTES + LENGTH_BITS;
  private static final int MOST_COLUMNS = 1 << 19;

  /** Oldest first. */
  private final EntrySource[] lanes;

  private final byte[][] keys;
  private final long[] codes;

  /** Match {@code i} is between the winners of {@code 2i} and {@code 2i + 1}; lanes come last. */
  private final int[] losers;

  /** Turns the order of values round, for reading backward. */
  private final long flippedBits;

  private int winner;

  /** The winner's key, whose own array the caller may change. Null until there is one. */
  private byte @Nullable [] last;

  private MergingCursor(List<EntrySource> sources, boolean forward) {
    flippedBits = forward ? 0 : (1L << VALUE_BITS) - 1;
    lanes = new EntrySource[sources.size()];
    int count = 0;
    for (EntrySource source : sources) {
      if (source.next()) {
        lanes[count++] = source;
      }
    }
    keys = new byte[count][];
    codes = new long[count];
    losers = new int[count];
    for (int lane = 0; lane < count; lane++) {
      keys[lane] = lanes[lane].key();
      codes[lane] = codeOf(keys[lane], 0);
    }
    winner = count == 0 ? 0 : play(1);
  }

  /** The sources come oldest first. A single one is read without the cost of merging. */
  static EntrySource over(List<EntrySource> sources, boolean forward) {
    return sources.size() == 1 ? sources.get(0) : new MergingCursor(sources, forward);
  }

  @Override
  public boolean next() {
    byte[] copy = last;
    if (copy != null) {
      do {
        advanceWinner(copy);
      } while (codes[winner] == SAME_KEY);
    }
    if (codes.length == 0 || codes[winner] == ENDED) {
      return false;
    }
    byte[] key = keys[winner];
    if (copy == null || copy.length != key.length) {
      last = key.clone();
    } else {
      System.arraycopy(key, 0, copy, 0, key.length);
    }
    return true;
  }

  /** No branch depends on unequal codes, so random keys cost no mispredictions. */
  private void advanceWinner(byte[] previous) {
    int lane = winner;
    long code = ENDED;
    if (lanes[lane].next()) {
      keys[lane] = lanes[lane].key();
      code = codeOf(keys[lane], Math.max(0, Arrays.mismatch(previous, keys[lane])));
    }
    codes[lane] = code;
    for (int match = (lane + codes.length) / 2; match > 0; match /= 2) {
      int rival = losers[match];
      long rivalCode = codes[rival];
      long lost = rivalCode != code ? (rivalCode - code) >> 63 : winsTie(rival, lane) ? -1 : 0;
      int exchange = (rival ^ lane) & (int) lost;
      losers[match] = rival ^ exchange;
      lane ^= exchange;
      code ^= (rivalCode ^ code) & lost;
    }
    winner = lane;
  }

  /** For a key that has so many bytes in common with one before it. */
  private long codeOf(byte[] key, int sharedBytes) {
    int column = sharedBytes / COLUMN_BYTES;
    int at = column * COLUMN_BYTES;
    int length = Math.min(key.length - at, COLUMN_BYTES);
    long bytes = ByteArrays.head(key, at, length) ^ Long.MIN_VALUE;
    long value = bytes >>> (Long.SIZE - VALUE_BITS) | length;
    return (long) Math.max(1, MOST_COLUMNS - column) << VALUE_BITS | (value ^ flippedBits);
  }

  /** Plays a match and all that lead up to it. Returns its winner. */
  private int play(int match) {
    if (match >= codes.length) {
      return match - codes.length;
    }
    int a = play(2 * match);
    int b = play(2 * match + 1);
    boolean aWins = codes[a] != codes[b] ? codes[a] < codes[b] : winsTie(a, b);
    losers[match] = aWins ? b : a;
    return aWins ? a : b;
  }

  /** Decides between equal codes, and gives the loser a new one. */
  private boolean winsTie(int a, int b) {
    if (codes[a] == ENDED) {
      return true;
    }
    int shared = Arrays.mismatch(keys[a], keys[b]);
    long aCode = shared < 0 ? SAME_KEY : codeOf(keys[a], shared);
    long bCode = shared < 0 ? SAME_KEY : codeOf(keys[b], shared);
    boolean aWins = aCode != bCode ? aCode < bCode : a > b;
    codes[aWins ? b : a] = aWins ? bCode : aCode;
    return aWins;
  }

  @Override
  public byte[] key() {
    return keys[winner];
  }

  @Override
  public byte[] value() {
    return lanes[winner].value();
  }

  @Override
  public boolean isCompressed() {
    return lanes[winner].isCompressed();
  }

  @Override
  public byte[] value(Decompressor decompressor) {
    return lanes[winner].value(decompressor);
  }
}
