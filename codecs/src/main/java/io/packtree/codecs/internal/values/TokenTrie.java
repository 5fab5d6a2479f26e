package io.packtree.codecs.internal.values;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Finds the longest token that some bytes start with. Immutable once built.
 *
 * <p>This is a Patricia trie: it has a node only where a token ends or tokens part. A search looks
 * at one byte for each node, and checks the bytes that it skipped at the end. The nodes lie in a
 * double array: the child for byte b is at the parent's base plus b, if that slot names the parent.
 */
final class TokenTrie {
  static final int NONE = 0xFFFF;

  // A node is a long. From the top: its parent's slot, its base, the longest token on its path, and
  // the length of that path. An empty slot names parent 0, where no node is.
  private static final int PARENT_SHIFT = 44;
  private static final int BASE_SHIFT = 24;
  private static final int BASE_MASK = (1 << 20) - 1;
  private static final int TOKEN_SHIFT = 8;
  private static final int ROOT = 1;
  private static final int FAN_OUT = 256;

  /** How far behind the last node the search for a base begins. It bounds the time to build. */
  private static final int SEARCHED_SLOTS = 256;

  private final byte[] text;
  private final int[] spans;
  private final char[] prefixes;
  private final long[] nodes;

  TokenTrie(Tokens tokens) {
    text = tokens.text;
    spans = tokens.spans;
    prefixes = new char[spans.length];
    nodes = new Builder().build();
  }

  /** Returns the longest token that the range starts with, or {@link #NONE}. */
  int longest(byte[] in, int from, int to) {
    int available = to - from;
    int slot = ROOT;
    long node = nodes[ROOT];
    for (int depth = 0; depth < available; depth = (int) node & 0xFF) {
      int next = ((int) (node >>> BASE_SHIFT) & BASE_MASK) + (in[from + depth] & 0xFF);
      long child = nodes[next];
      if ((int) (child >>> PARENT_SHIFT) != slot) {
        break;
      }
      slot = next;
      node = child;
    }
    int token = (char) (node >>> TOKEN_SHIFT);
    if (token == NONE) {
      return NONE;
    }
    int span = spans[token];
    int comparable = Math.min(Tokens.lengthOf(span), available);
    int equal = Words.commonPrefix(in, from, text, Tokens.offsetOf(span), comparable);
    while (token != NONE && Tokens.lengthOf(spans[token]) > equal) {
      token = prefixes[token];
    }
    return token;
  }

  long heapBytes() {
    return (long) Long.BYTES * nodes.length + (long) Character.BYTES * prefixes.length;
  }

  private final class Builder {
    /** The tokens in the low half. While a node sorts its range, their next byte is above that. */
    private final int[] order = new int[spans.length];

    private final BitSet taken = new BitSet();
    private long[] slots = new long[2 * FAN_OUT + 2 * spans.length];

    long[] build() {
      Arrays.setAll(order, token -> token);
      taken.set(0, ROOT + 1);
      addNode(ROOT, 0, 0, order.length, 0, NONE);
      return Arrays.copyOf(slots, taken.length() + FAN_OUT);
    }

    /** Adds the node for a range of tokens that share {@code depth} bytes, and all below it. */
    private void addNode(int slot, int parent, int from, int to, int depth, int prefix) {
      sortByByteAt(depth, from, to);
      int token = prefix;
      int child = from;
      for (; child < to && order[child] < 0; child++) {
        token = (char) order[child];
        prefixes[token] = (char) prefix;
      }
      int base = child == to ? 0 : takeSlots(child, to);
      slots[slot] =
          (long) parent << PARENT_SHIFT | (long) base << BASE_SHIFT | token << TOKEN_SHIFT | depth;
      while (child < to) {
        int end = endOfGroup(child, to);
        addNode(base + label(child), slot, child, end, sharedBytes(child, end, depth + 1), token);
        child = end;
      }
    }

    private void sortByByteAt(int depth, int from, int to) {
      for (int i = from; i < to; i++) {
        int token = (char) order[i];
        int span = spans[token];
        int label =
            Tokens.lengthOf(span) == depth ? -1 : text[Tokens.offsetOf(span) + depth] & 0xFF;
        order[i] = label << Character.SIZE | token;
      }
      Arrays.sort(order, from, to);
    }

    private int label(int index) {
      return order[index] >> Character.SIZE;
    }

    private int endOfGroup(int from, int to) {
      int end = from + 1;
      while (end < to && label(end) == label(from)) {
        end++;
      }
      return end;
    }

    private int sharedBytes(int from, int to, int known) {
      int first = spans[(char) order[from]];
      int more = Tokens.lengthOf(first) - known;
      for (int i = from + 1; i < to && more > 0; i++) {
        int other = spans[(char) order[i]];
        more =
            Words.commonPrefix(
                text,
                Tokens.offsetOf(first) + known,
                text,
                Tokens.offsetOf(other) + known,
                Math.min(more, Tokens.lengthOf(other) - known));
      }
      return known + more;
    }

    /** Finds a base at which the slots of all the range's labels are free, and takes them. */
    private int takeSlots(int from, int to) {
      int lowest = label(from);
      int base = taken.nextClearBit(Math.max(lowest, taken.length() - SEARCHED_SLOTS)) - lowest;
      while (!isFree(base, from, to)) {
        base = taken.nextClearBit(base + lowest + 1) - lowest;
      }
      for (int i = from; i < to; i++) {
        taken.set(base + label(i));
      }
      if (slots.length < base + FAN_OUT) {
        slots = Arrays.copyOf(slots, 2 * slots.length);
      }
      return base;
    }

    private boolean isFree(int base, int from, int to) {
      for (int i = from; i < to; i++) {
        if (taken.get(base + label(i))) {
          return false;
        }
      }
      return true;
    }
  }
}
