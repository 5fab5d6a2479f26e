package io.packtree.codecs.internal.values;

import java.util.Arrays;
import java.util.List;

/**
 * Learns tokens in rounds, starting from the 256 single bytes. A round splits the sample into the
 * tokens so far. Those tokens and their frequent pairs then compete for the dictionary's room, by
 * the bytes that they save for each byte that they take.
 *
 * <p>Each round admits rarer pairs than the last. So the fixed parts of records become tokens
 * first, and later tokens line up with them.
 */
final class Trainer {
  private static final int MAX_SAMPLE_BYTES = 2 << 20;

  /** A round's work is bounded in codes, so samples that hardly compress take no longer. */
  private static final int MAX_ROUND_CODES = 200_000;

  private static final int MIN_ROUND_CODES = 2048;
  private static final int ROUND_CODES_PER_STORED_BYTE = 4;
  private static final int SAMPLE_BYTES_PER_CODE = 32;

  /** In the first round, a pair must occur once in this many codes. */
  private static final int FIRST_RARITY = 16;

  private static final int MIN_PAIR_USES = 3;
  private static final int MIN_TOKEN_USES = 2;

  /** What a token takes in memory beside its bytes. */
  private static final int TOKEN_OVERHEAD_BYTES = 4;

  /** Kept free for the single bytes that earn a code in the end. */
  private static final int SINGLE_BYTES_ROOM = 200;

  private static final int PART_FOR_SPARES = 16;

  private final Sample sample;
  private final int roomBytes;
  private Tokens tokens;

  private Trainer(Sample sample, int roomBytes) {
    this.sample = sample;
    this.roomBytes = roomBytes;
    int[] spans = new int[Sample.ALPHABET];
    Arrays.setAll(spans, singleByte -> Tokens.span(singleByte, 1));
    tokens = new Tokens(sample.text, spans);
  }

  /** Returns tokens, most used first, that fit in the room with a byte each for their length. */
  static Tokens train(List<byte[]> values, int roomBytes) {
    int codes = (int) Math.min((long) roomBytes * ROUND_CODES_PER_STORED_BYTE, MAX_ROUND_CODES);
    Sample sample = new Sample(values, Math.min(codes * SAMPLE_BYTES_PER_CODE, MAX_SAMPLE_BYTES));
    return new Trainer(sample, roomBytes).train(Math.min(codes, sample.size()));
  }

  private Tokens train(int maxCodes) {
    for (int rarity = FIRST_RARITY; rarity * MIN_PAIR_USES < maxCodes; rarity += rarity * 2 / 5) {
      int codes = Math.max(MIN_ROUND_CODES, rarity * MIN_PAIR_USES);
      select(new Census(sample, tokens, codes, codes / rarity));
    }
    select(new Census(sample, tokens, maxCodes, MIN_PAIR_USES));
    int codesToRank = Math.max(MIN_ROUND_CODES, maxCodes / 4);
    return mostUsedFirst(new Census(sample, tokens, codesToRank, Integer.MAX_VALUE));
  }

  private void select(Census census) {
    int often = census.usesForOneByteCode();
    long[] candidates = new long[tokens.count() + census.frequentPairs()];
    int count = 0;
    for (int token = Sample.ALPHABET; token < tokens.count(); token++) {
      int uses = census.uses(token);
      if (uses >= MIN_TOKEN_USES) {
        int saved = codeBytesWithout(token, census, often) - codeBytes(uses, often);
        candidates[count++] = candidate(tokens.spans[token], uses, saved);
      }
    }
    for (int i = 0; i < census.frequentPairs(); i++) {
      Census.Pair pair = census.frequentPair(i);
      int apart =
          codeBytes(census.uses(pair.first()), often)
              + codeBytes(census.uses(pair.second()), often);
      int saved = apart - codeBytes(pair.uses(), often);
      candidates[count++] = candidate(pair.span(), pair.uses(), saved);
    }
    keepBest(candidates, count);
  }

  private static int codeBytes(int uses, int often) {
    return uses >= often ? 1 : 2;
  }

  /** Returns what it costs to spell a token with shorter ones. */
  private int codeBytesWithout(int token, Census census, int often) {
    int at = tokens.offset(token);
    int end = at + tokens.length(token);
    int bytes = 0;
    for (int limit = end - 1; at < end; limit = end) {
      int part = census.longestToken(at, limit);
      at += tokens.length(part);
      bytes += codeBytes(census.uses(part), often);
    }
    return bytes;
  }

  /** Returns a span below its worth. The bits of positive floats sort as the floats do. */
  private static long candidate(int span, int uses, int savedBytes) {
    // A token that saves nothing still spares the decoder a step, and may grow in the next round.
    float gain = uses * Math.max(savedBytes, 0.3f);
    float worth = gain / (Tokens.lengthOf(span) + TOKEN_OVERHEAD_BYTES);
    return (long) Float.floatToIntBits(worth) << Integer.SIZE | span;
  }

  private void keepBest(long[] candidates, int count) {
    Arrays.sort(candidates, 0, count);
    int[] spans = Arrays.copyOf(tokens.spans, Math.min(Sample.ALPHABET + count, Codes.MAX_TOKENS));
    int kept = Sample.ALPHABET;
    int room = roomBytes - SINGLE_BYTES_ROOM;
    for (int i = count - 1; kept < spans.length; i--) {
      int span = (int) candidates[i];
      room -= 1 + Tokens.lengthOf(span);
      if (room < 0) {
        break;
      }
      spans[kept++] = span;
    }
    tokens = new Tokens(sample.text, Arrays.copyOf(spans, kept));
  }

  private Tokens mostUsedFirst(Census census) {
    long[] ranked = new long[tokens.count()];
    Arrays.setAll(ranked, token -> (long) -census.uses(token) << Integer.SIZE | token);
    Arrays.sort(ranked);
    int[] spares = SpareTokens.of(tokens, census, roomBytes / PART_FOR_SPARES);
    int[] spans = new int[Math.min(ranked.length + spares.length, Codes.MAX_TOKENS)];
    int oneByteCodes = Codes.oneByteCodes(spans.length);
    int kept = 0;
    int room = roomBytes - Arrays.stream(spares).map(span -> 1 + Tokens.lengthOf(span)).sum();
    for (long entry : ranked) {
      int token = (int) entry;
      // A single byte with a two-byte code is no shorter than a literal.
      boolean pays = tokens.length(token) > 1 || (kept < oneByteCodes && census.uses(token) > 0);
      if (pays && tokens.length(token) < room && kept < spans.length - spares.length) {
        room -= 1 + tokens.length(token);
        spans[kept++] = tokens.spans[token];
      }
    }
    System.arraycopy(spares, 0, spans, kept, spares.length);
    return new Tokens(sample.text, Arrays.copyOf(spans, kept + spares.length));
  }
}
