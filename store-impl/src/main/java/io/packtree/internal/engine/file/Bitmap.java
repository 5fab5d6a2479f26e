package io.packtree.internal.engine.file;

import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * A set of numbers that come in long stretches. It is kept in chunks, of which the full and the
 * empty ones take no memory, and no search looks beyond the limit that it is given.
 */
final class Bitmap {
  private static final int CHUNK_WORDS = 64;
  private static final int CHUNK_BITS = CHUNK_WORDS * Long.SIZE;
  private static final int CHUNK_HEAP_BYTES = CHUNK_WORDS * Long.BYTES + 16;
  private static final long[] EMPTY = new long[CHUNK_WORDS];
  private static final long[] FULL = LongStream.generate(() -> -1).limit(CHUNK_WORDS).toArray();

  private long[][] chunks = {};
  private short[] counts = {};
  private int mixedChunks;
  private int count;
  private int end;

  int count() {
    return count;
  }

  /** One more than the largest member. */
  int end() {
    return end;
  }

  long heapBytes() {
    return (long) CHUNK_HEAP_BYTES * mixedChunks + (long) Long.BYTES * chunks.length;
  }

  /** Returns how many of the numbers were new. */
  int add(int from, int to) {
    int needed = (to + CHUNK_BITS - 1) / CHUNK_BITS;
    if (needed > chunks.length) {
      int oldLength = chunks.length;
      chunks = Arrays.copyOf(chunks, needed + needed / 4);
      counts = Arrays.copyOf(counts, chunks.length);
      Arrays.fill(chunks, oldLength, chunks.length, EMPTY);
    }
    end = from < to ? Math.max(end, to) : end;
    return fill(from, to, FULL);
  }

  /** Returns how many of the numbers were members. */
  int remove(int from, int to) {
    int removed = -fill(from, Math.min(to, end), EMPTY);
    if (to >= end) {
      end = endBelow(Math.min(from, end));
    }
    return removed;
  }

  /** Returns the change in the count. */
  private int fill(int from, int to, long[] pattern) {
    int before = count;
    while (from < to) {
      int chunk = from / CHUNK_BITS;
      int start = chunk * CHUNK_BITS;
      fillChunk(chunk, from - start, Math.min(to - start, CHUNK_BITS), pattern);
      from = start + CHUNK_BITS;
    }
    return count - before;
  }

  private void fillChunk(int chunk, int from, int to, long[] pattern) {
    long[] words = pattern;
    int members = pattern == FULL ? CHUNK_BITS : 0;
    if (to - from < CHUNK_BITS) {
      words = isMixed(chunks[chunk]) ? chunks[chunk] : chunks[chunk].clone();
      members = counts[chunk];
      for (int word = from / Long.SIZE, last = (to - 1) / Long.SIZE; word <= last; word++) {
        long mask =
            (word == from / Long.SIZE ? -1L << from : -1) & (word == last ? -1L >>> -to : -1);
        members -= Long.bitCount(words[word]);
        words[word] = (words[word] & ~mask) | (pattern[0] & mask);
        members += Long.bitCount(words[word]);
      }
    }
    mixedChunks -= isMixed(chunks[chunk]) ? 1 : 0;
    chunks[chunk] = members == 0 ? EMPTY : members == CHUNK_BITS ? FULL : words;
    mixedChunks += isMixed(chunks[chunk]) ? 1 : 0;
    count += members - counts[chunk];
    counts[chunk] = (short) members;
  }

  private static boolean isMixed(long[] words) {
    return words != EMPTY && words != FULL;
  }

  private int endBelow(int limit) {
    for (int word = (limit - 1) >> 6; word >= 0; word--) {
      long[] words = chunks[word / CHUNK_WORDS];
      if (words == EMPTY) {
        word -= word % CHUNK_WORDS;
      } else if (words[word % CHUNK_WORDS] != 0) {
        return (word + 1) * Long.SIZE - Long.numberOfLeadingZeros(words[word % CHUNK_WORDS]);
      }
    }
    return 0;
  }

  /** The first member from {@code from} on, or {@code limit} if none is below that. */
  int nextMember(int from, int limit) {
    int found = nextUnlike(EMPTY, from, Math.min(limit, end));
    return found < end ? found : limit;
  }

  /** The same for the first number that is no member. */
  int nextGap(int from, int limit) {
    return Math.min(limit, Math.max(from, nextUnlike(FULL, from, Math.min(limit, end))));
  }

  private int nextUnlike(long[] pattern, int from, int limit) {
    while (from < limit) {
      long[] words = chunks[from / CHUNK_BITS];
      long unlike = (words[from / Long.SIZE % CHUNK_WORDS] ^ pattern[0]) >>> from;
      if (unlike != 0) {
        return Math.min(limit, from + Long.numberOfTrailingZeros(unlike));
      }
      from = (from | (words == pattern ? CHUNK_BITS - 1 : Long.SIZE - 1)) + 1;
    }
    return limit;
  }
}
