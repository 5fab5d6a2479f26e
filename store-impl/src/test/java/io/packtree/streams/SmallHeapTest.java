package io.packtree.streams;

import static io.packtree.streams.StoreTestBase.key;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cache of 1 GB is asked of a heap of 96 MiB. */
class SmallHeapTest {
  @TempDir Path directory;

  static final class Child {
    private static byte[] value(long key, int bytes) {
      byte[] noise = new byte[bytes];
      new SplittableRandom(key).nextBytes(noise);
      return noise;
    }

    public static void main(String[] arguments) {
      long keys = Long.parseLong(arguments[1]);
      int bytes = Integer.parseInt(arguments[2]);
      var store =
          new FakeContext(Path.of(arguments[0]), Map.of("packtree.cache.bytes", "1GB"))
              .open(PackTreeStores.keyValueStore("store").get());
      for (long n = 0; n < keys; n++) {
        store.put(key(n * 7919 % keys), value(n * 7919 % keys, bytes));
      }
      long right = 0;
      try (var all = store.all()) {
        while (all.hasNext() && Arrays.equals(all.next().value, value(right, bytes))) {
          right++;
        }
      }
      store.close();
      System.out.println(right + " are right");
    }
  }

  private void assertTakes(int keys, int valueBytes) throws IOException {
    try (ChildJvm child = new ChildJvm(96, Child.class, directory, keys, valueBytes)) {
      child.awaitLine(keys + " are right");
    }
  }

  @Test
  void theStoreTakesMoreThanTheHeap() throws IOException {
    assertTakes(120_000, 1000);
  }

  @Test
  @Tag("long")
  void andMillionsOfEntries() throws IOException {
    assertTakes(3_000_000, 100);
  }
}
