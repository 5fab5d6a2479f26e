package io.packtree.internal.hybrid;

import io.packtree.internal.btree.BlockCursor;
import io.packtree.internal.btree.EntrySource;
import io.packtree.internal.btree.PageSource;
import io.packtree.internal.btree.TreeCursor;
import io.packtree.internal.checkpoint.Root;
import io.packtree.internal.leaf.ByteArrays;
import io.packtree.internal.leaf.Entries;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Several trees as one. Where they share a key, the newest tree's entry counts. The trees play a
 * tournament, and when the winner moves on, only its own matches are played again.
 */
public final class MergingCursor implements EntrySource {
  private static final long ENDED = Long.MAX_VALUE;

  /** One for each tree, oldest first. */
  private final BlockCursor[] lanes;

  /** The start of each lane's key. The smaller one wins, whatever the direction. */
  private final long[] heads;

  /** Match {@code i} is between the winners of {@code 2i} and {@code 2i + 1}; lanes come last. */
  private final int[] losers;

  private final boolean forward;
  private final Entries leftBehind = new Entries();
  private int winner;
  private boolean started;

  /** The roots come oldest first. */
  MergingCursor(PageSource pages, List<Root> roots, byte @Nullable [] start, boolean forward) {
    this.forward = forward;
    lanes = new BlockCursor[roots.size()];
    Arrays.setAll(lanes, i -> new BlockCursor(pages, roots.get(i).page(), start, forward));
    heads = Arrays.stream(lanes).mapToLong(this::headOf).toArray();
    losers = new int[lanes.length];
    winner = lanes.length == 0 ? 0 : play(1);
  }

  /** A single tree is read without the cost of merging. */
  public static EntrySource over(
      PageSource pages, List<Root> roots, byte @Nullable [] start, boolean forward) {
    return roots.size() == 1
        ? new TreeCursor(pages, roots.get(0).page(), start, forward)
        : new MergingCursor(pages, roots, start, forward);
  }

  @Override
  public boolean next() {
    if (started) {
      leaveKey();
    }
    started = true;
    return lanes.length > 0 && !lanes[winner].hasEnded();
  }

  /** Moves on every lane that is at the current key. */
  private void leaveKey() {
    long head = heads[winner];
    Entries entries = lanes[winner].entries;
    int index = lanes[winner].index;
    if (lanes[winner].isAtEndOfBlock()) {
      leftBehind.clear();
      leftBehind.add(entries.key(index), Entries.TOMBSTONE);
      entries = leftBehind;
      index = 0;
    }
    do {
      advanceWinner();
    } while (heads[winner] == head && isAt(lanes[winner], entries, index));
  }

  private static boolean isAt(BlockCursor lane, Entries entries, int index) {
    return !lane.hasEnded() && lane.entries.compareKey(lane.index, entries, index) == 0;
  }

  /** No branch depends on unequal heads, so random keys cost no mispredictions. */
  private void advanceWinner() {
    int lane = winner;
    lanes[lane].advance();
    long head = headOf(lanes[lane]);
    heads[lane] = head;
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
    if (lanes[a].hasEnded() || lanes[b].hasEnded()) {
      return !lanes[a].hasEnded();
    }
    int order = lanes[a].entries.compareKey(lanes[a].index, lanes[b].entries, lanes[b].index);
    return order == 0 ? a > b : (order < 0) == forward;
  }

  private long headOf(BlockCursor lane) {
    if (lane.hasEnded()) {
      return ENDED;
    }
    long head = lane.entries.keyHead(lane.index, 0);
    return forward ? head : ~head;
  }

  @Override
  public byte[] key() {
    return lanes[winner].entries.key(lanes[winner].index);
  }

  @Override
  public byte[] value() {
    return lanes[winner].entries.value(lanes[winner].index);
  }

  /** Adds the current entry to a list, without the arrays that key and value would take. */
  void copyTo(Entries list) {
    list.add(lanes[winner].entries, lanes[winner].index);
  }
}
