package io.packtree.codecs.internal.values;

import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The text between the digits of much-used tokens. Training joins a record's fixed text with the
 * leading digits of its counters and dates. When those move on, the joined tokens no longer match,
 * and without these the text would be spelled out again.
 */
final class SpareTokens {
  private static final int SHORTEST_BYTES = 6;
  private static final int FEWEST_USES = 16;

  private record Spare(int span, int uses) {}

  private SpareTokens() {}

  /** Returns spans that are no tokens yet, and fit in the room with a byte each. */
  static int[] of(Tokens tokens, Census census, int roomBytes) {
    Map<ByteBuffer, Spare> spares = new LinkedHashMap<>();
    for (int token = Sample.ALPHABET; token < tokens.count(); token++) {
      int end = tokens.offset(token) + tokens.length(token);
      for (int from = tokens.offset(token), to; from < end; from = to + 1) {
        to = nextDigit(tokens.text, from, end);
        if (to - from >= SHORTEST_BYTES && to - from < tokens.length(token)) {
          spares.merge(
              ByteBuffer.wrap(tokens.text, from, to - from),
              new Spare(Tokens.span(from, to - from), census.uses(token)),
              (known, more) -> new Spare(known.span, known.uses + more.uses));
        }
      }
    }
    for (int token = Sample.ALPHABET; token < tokens.count(); token++) {
      spares.remove(ByteBuffer.wrap(tokens.text, tokens.offset(token), tokens.length(token)));
    }
    int[] room = {roomBytes};
    return spares.values().stream()
        .filter(spare -> spare.uses >= FEWEST_USES)
        .sorted(Comparator.comparingInt(Spare::uses).reversed())
        .mapToInt(Spare::span)
        .takeWhile(span -> (room[0] -= 1 + Tokens.lengthOf(span)) >= 0)
        .toArray();
  }

  private static int nextDigit(byte[] text, int at, int end) {
    while (at < end && (text[at] < '0' || text[at] > '9')) {
      at++;
    }
    return at;
  }
}
