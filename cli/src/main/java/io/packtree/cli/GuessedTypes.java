package io.packtree.cli;

import io.packtree.internal.engine.file.DamagedFileException;
import java.util.function.Predicate;

/** The types that a store's first entries suggest. */
record GuessedTypes(Type keys, Type values) {
  private static final int MOST_ENTRIES = 256;
  private static final int MOST_BYTES = 1 << 20;

  static GuessedTypes of(Store store) {
    Guesser guesser = new Guesser(store.kind());
    try {
      store.scan(Keys.ALL, guesser);
    } catch (DamagedFileException e) {
      // What comes before real damage can still be shown.
      if (guesser.entries == 0) {
        throw e;
      }
    }
    return new GuessedTypes(guesser.keys.type(), guesser.values.type());
  }

  private static final class Guesser implements Predicate<Entry> {
    private final Kind kind;
    private final Guess keys = new Guess();
    private final Guess values = new Guess();
    private int entries;
    private long bytes;

    Guesser(Kind kind) {
      this.kind = kind;
    }

    @Override
    public boolean test(Entry entry) {
      keys.add(entry.key());
      values.add(Value.of(entry.value(), kind.envelope()).payload());
      bytes += entry.key().length + entry.value().length;
      return ++entries < MOST_ENTRIES && bytes < MOST_BYTES;
    }
  }
}
