package io.packtree.internal.hybrid;

import io.packtree.internal.btree.EntrySource;
import io.packtree.internal.leaf.ByteArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Several sources as one. Where they share a key, the newest source's entry counts. The sources
 * play a tournament, and when the winner moves on, only its own matches are played again.
 */
final class MergingCursor implements EntrySource {
  private static final long ENDED = Long.MAX_VALUE;

  /** Oldest first. */
  private final EntrySource[] lanes;

  /** Each lane's key, or null once it has ended. */
  private final byte[] @Nullable [] keys;

  /** The start of each lane's key. The smaller one wins, whatever the direction. */
  private final long[] heads;

  /** Match {@code i} is between the winners of {@code 2i} and {@code 2i + 1}; lanes come last. */
  private final int[] losers;

  private final boolean forward;
  private int winner;
  private byte[] key = {};
  private byte[] value = {};

  private MergingCursor(List<EntrySource> sources, boolean forward) {
    this.forward = forward;
    List<EntrySource> started = new ArrayList<>(sources.size());
    for (EntrySource source : sources) {
      if (source.next()) {
        started.add(source);
      }
    }
    lanes = started.toArray(new EntrySource[0]);
    keys = new byte[lanes.length][];
    heads = new long[lanes.length];
    for (int lane = 0; lane < lanes.length; lane++) {
      enter(lane, lanes[lane].key());
    }
    losers = new int[lanes.length];
    winner = lanes.length == 0 ? 0 : play(1);
  }

  /** The sources come oldest first. A single one is read without the cost of merging. */
  static EntrySource over(List<EntrySource> sources, boolean forward) {
    return sources.size() == 1 ? sources.get(0) : new MergingCursor(sources, forward);
  }

  /** Moves past the key at once, since the caller may change its array. */
  @Override
  public boolean next() {
    byte[] least = lanes.length == 0 ? null : keys[winner];
    if (least == null) {
      return false;
    }
    key = least;
    value = lanes[winner].value();
    long head = heads[winner];
    do {
      advanceWinner();
    } while (heads[winner] == head && Arrays.equals(keys[winner], least));
    return true;
  }

  /** No branch depends on unequal heads, so random keys cost no mispredictions. */
  private void advanceWinner() {
    int lane = winner;
    long head = enter(lane, lanes[lane].next() ? lanes[lane].key() : null);
    for (int match = (lane + lanes.length) / 2; match > 0; match /= 2) {
      int rival = losers[match];
      long rivalHead = heads[rival];
      long lost =
          rivalHead != head ? ByteArrays.isLess(rivalHead, head) : beats(rival, lane) ? -1 : 0;
      int exchange = (rival ^ lane) & (int) lost;
      losers[match] = rival ^ exchange;
      lane ^= exchange;
      head ^= (rivalHead ^ head) & lost;
    }
    winner = lane;
  }

  /** Returns the lane's new head. */
  private long enter(int lane, byte @Nullable [] next) {
    long head = next == null ? ENDED : ByteArrays.head(next, 0, next.length) ^ (forward ? 0 : -1);
    keys[lane] = next;
    heads[lane] = head;
    return head;
  }

  /** Plays a match and all that lead up to it. Returns its winner. */
  private int play(int match) {
    if (match >= lanes.length) {
      return match - lanes.length;
    }
    int a = play(2 * match);
    int b = play(2 * match + 1);
    boolean aWins = beats(a, b);
    losers[match] = aWins ? b : a;
    return aWins ? a : b;
  }

  private boolean beats(int a, int b) {
    byte[] aKey = keys[a];
    byte[] bKey = keys[b];
    if (aKey == null || bKey == null) {
      return aKey != null;
    }
    int order = ByteArrays.compare(aKey, bKey);
    return order == 0 ? a > b : (order < 0) == forward;
  }

  @Override
  public byte[] key() {
    return key;
  }

  @Override
  public byte[] value() {
    return value;
  }
}
