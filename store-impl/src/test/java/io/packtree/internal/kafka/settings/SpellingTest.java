package io.packtree.internal.kafka.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class SpellingTest {
  private static String word(Random random) {
    StringBuilder word = new StringBuilder();
    random.ints(random.nextInt(7), 'a', 'g').forEach(word::appendCodePoint);
    return word.toString();
  }

  @Test
  void theShortcutsRuleOutNoCloseWord() {
    Random random = new Random(1);
    for (int pair = 0; pair < 5_000; pair++) {
      String one = word(random);
      String other = word(random);
      assertThat(Spelling.areWithin(2, one, other))
          .as("%s and %s", one, other)
          .isEqualTo(Spelling.edits(one, other) <= 2);
    }
  }
}
