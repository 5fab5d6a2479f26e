package io.packtree.internal.engine.view;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.packtree.internal.engine.database.Fixtures;
import io.packtree.internal.engine.entry.Decompressor;
import io.packtree.internal.engine.entry.EntrySource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class MergingCursorTest {
  /** Keys of few symbols share long prefixes, are prefixes of each other, and end in zeros. */
  @Property(tries = 300, seed = "1", shrinking = ShrinkingMode.OFF)
  void agreesWithATreeMapEvenIfTheCallerChangesItsKeys(@ForAll long seed, @ForAll boolean forward) {
    SplittableRandom random = new SplittableRandom(seed);
    byte[] symbols = Arrays.copyOf(new byte[] {0, -1, 1}, 1 + random.nextInt(3));
    NavigableMap<byte[], byte[]> newest = Fixtures.newModel();
    List<EntrySource> sources = new ArrayList<>();
    for (int lane = random.nextInt(12); lane > 0; lane--) {
      NavigableMap<byte[], byte[]> entries = Fixtures.newModel();
      for (int i = random.nextInt(60); i > 0; i--) {
        byte[] key = new byte[random.nextInt(18)];
        for (int at = 0; at < key.length; at++) {
          key[at] = symbols[random.nextInt(8) > 0 ? 0 : random.nextInt(symbols.length)];
        }
        entries.put(key, new byte[] {(byte) lane});
      }
      newest.putAll(entries);
      sources.add(new MapSource(forward ? entries : entries.descendingMap()));
    }

    EntrySource merged = MergingCursor.over(sources, forward);
    (forward ? newest : newest.descendingMap())
        .forEach(
            (key, value) -> {
              assertTrue(merged.next());
              assertArrayEquals(key, merged.key());
              assertArrayEquals(value, merged.value());
              random.nextBytes(merged.key());
            });
    assertFalse(merged.next());
  }

  private static final class MapSource implements EntrySource {
    private final Iterator<Map.Entry<byte[], byte[]>> entries;
    private byte[] key;
    private byte[] value;

    MapSource(Map<byte[], byte[]> map) {
      entries = map.entrySet().iterator();
    }

    @Override
    public boolean next() {
      if (!entries.hasNext()) {
        return false;
      }
      Map.Entry<byte[], byte[]> entry = entries.next();
      key = entry.getKey().clone();
      value = entry.getValue();
      return true;
    }

    @Override
    public byte[] key() {
      return key;
    }

    @Override
    public byte[] value() {
      return value;
    }

    @Override
    public byte[] value(Decompressor decompressor) {
      return value;
    }

    @Override
    public boolean isCompressed() {
      return false;
    }
  }
}
