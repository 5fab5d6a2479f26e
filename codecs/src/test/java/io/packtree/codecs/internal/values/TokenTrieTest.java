package io.packtree.codecs.internal.values;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TokenTrieTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 256})
  void findsTheSameLengthAsTryingEveryToken(int alphabet) {
    Random random = new Random(alphabet);
    byte[] text = new byte[500];
    for (int i = 0; i < text.length; i++) {
      text[i] = (byte) -random.nextInt(alphabet);
    }
    int[] spans = new int[400];
    for (int i = 0; i < spans.length; i++) {
      int length = 1 + random.nextInt(random.nextBoolean() ? 6 : Codes.MAX_TOKEN_BYTES);
      spans[i] = Tokens.span(random.nextInt(text.length - length + 1), length);
    }
    Tokens tokens = new Tokens(text, spans);
    TokenTrie trie = new TokenTrie(tokens);
    for (int i = 0; i < 2000; i++) {
      byte[] in = text.clone();
      int from = random.nextInt(in.length);
      int to = from + 1 + random.nextInt(in.length - from);
      in[Math.min(from + random.nextInt(100), in.length - 1)] ^= 1;
      int longest = 0;
      for (int token = 0; token < spans.length; token++) {
        if (matches(tokens, token, in, from, to)) {
          longest = Math.max(longest, tokens.length(token));
        }
      }
      int found = trie.longest(in, from, to);
      assertThat(found == TokenTrie.NONE ? 0 : tokens.length(found)).isEqualTo(longest);
      assertThat(found == TokenTrie.NONE || matches(tokens, found, in, from, to)).isTrue();
    }
  }

  private static boolean matches(Tokens tokens, int token, byte[] in, int from, int to) {
    int offset = tokens.offset(token);
    int length = tokens.length(token);
    return length <= to - from
        && Arrays.equals(tokens.text, offset, offset + length, in, from, from + length);
  }
}
