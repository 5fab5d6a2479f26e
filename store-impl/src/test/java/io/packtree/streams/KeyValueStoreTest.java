package io.packtree.streams;

import static io.packtree.internal.engine.database.Fixtures.EMPTY;
import static io.packtree.internal.engine.database.Fixtures.longBytes;
import static java.lang.Long.MAX_VALUE;
import static java.lang.Long.MIN_VALUE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.junit.jupiter.api.Test;

class KeyValueStoreTest extends StoreTestBase {
  @Test
  void ordersKeysAsUnsignedBytes() {
    putKeys(MIN_VALUE, -2, -1, 0, 1, MAX_VALUE);

    assertThat(keysOf(store.all())).containsExactly(0L, 1L, MAX_VALUE, MIN_VALUE, -2L, -1L);
    assertThat(keysOf(store.reverseAll())).containsExactly(-1L, -2L, MIN_VALUE, MAX_VALUE, 1L, 0L);
    assertThat(keysOf(store.range(key(-1), key(1)))).isEmpty();
    assertThat(keysOf(store.range(key(1), key(-1))))
        .containsExactly(1L, MAX_VALUE, MIN_VALUE, -2L, -1L);
    assertThat(keysOf(store.reverseRange(key(1), key(-3))))
        .containsExactly(MIN_VALUE, MAX_VALUE, 1L);
  }

  @Test
  void scansPrefixesThatEndInFf() {
    for (String key : List.of("", "01ff", "01ff00", "02", "fe", "ff", "ff00", "ff10")) {
      store.put(Bytes.wrap(HexFormat.of().parseHex(key)), EMPTY);
    }

    assertThat(withPrefix("ff")).containsExactly("ff", "ff00", "ff10");
    assertThat(withPrefix("01ff")).containsExactly("01ff", "01ff00");
    assertThat(withPrefix("")).hasSize(8);
  }

  @Test
  void scansPrefixesOfEveryLengthAgainstLongKeys() {
    long[] numbers =
        LongStream.range(0, 64).flatMap(bit -> LongStream.of(1L << bit, ~(1L << bit))).toArray();
    putKeys(numbers);
    List<String> all = withPrefix("");

    for (long number : numbers) {
      for (int length = 0; length <= 9; length++) {
        String prefix = HexFormat.of().formatHex(Arrays.copyOf(longBytes(number), length));
        assertThat(withPrefix(prefix))
            .isEqualTo(all.stream().filter(key -> key.startsWith(prefix)).toList());
      }
    }
    assertThat(all).hasSize(128);
  }

  private List<String> withPrefix(String hex) {
    List<String> keys = new ArrayList<>();
    try (var entries = store.prefixScan(HexFormat.of().parseHex(hex), new ByteArraySerializer())) {
      entries.forEachRemaining(entry -> keys.add(HexFormat.of().formatHex(entry.key.get())));
    }
    return keys;
  }

  @Test
  void countsExactly() {
    for (int round = 0; round < 10; round++) {
      putKeys(LongStream.range(0, 1000).toArray());
    }
    LongStream.range(900, 1100).forEach(number -> store.delete(key(number)));

    assertThat(store.approximateNumEntries()).isEqualTo(900);
    reopen(Map.of());
    assertThat(store.approximateNumEntries()).isEqualTo(900);
  }

  @Test
  void iteratorsSeeNoLaterWrite() {
    List<Long> originals = LongStream.range(0, 5000).map(i -> 10 * i).boxed().toList();
    originals.forEach(this::putKeys);

    List<Long> seen = new ArrayList<>();
    try (KeyValueIterator<Bytes, byte[]> entries = store.all()) {
      while (entries.hasNext()) {
        long current = number(entries.next().value);
        seen.add(current);
        store.delete(key(current));
        putKeys(current + 11, current + 12, current + 13);
        commit(current);
      }
    }

    assertThat(seen).isEqualTo(originals);
    assertThat(store.approximateNumEntries()).isEqualTo(15_000);
  }

  @Test
  void iteratorsEndProperlyAtEverySize() {
    for (long size = 0; size <= 600; size++) {
      for (boolean forward : List.of(true, false)) {
        try (KeyValueIterator<Bytes, byte[]> entries = forward ? store.all() : store.reverseAll()) {
          for (long i = 0; i < size; i++) {
            Bytes expected = key(forward ? i : size - 1 - i);
            assertThat(List.of(entries.peekNextKey(), entries.next().key)).containsOnly(expected);
          }
          assertThat(List.of(entries.hasNext(), entries.hasNext())).containsOnly(false);
          assertThatThrownBy(entries::next).isInstanceOf(NoSuchElementException.class);
          assertThatThrownBy(entries::peekNextKey).isInstanceOf(NoSuchElementException.class);
        }
      }
      putKeys(size);
      if (size % 2 == 0) {
        commit(size);
      }
    }
  }

  @Test
  void refusesUseAfterClose() {
    putKeys(1, 2);
    KeyValueIterator<Bytes, byte[]> closedByUser = store.all();
    KeyValueIterator<Bytes, byte[]> closedByStore = store.all();
    assertThat(closedByStore.hasNext()).isTrue();

    closedByUser.close();
    assertThatThrownBy(closedByUser::hasNext).isInstanceOf(InvalidStateStoreException.class);
    store.close();
    store.close();

    assertThat(store.isOpen()).isFalse();
    assertThatThrownBy(closedByStore::next).isInstanceOf(InvalidStateStoreException.class);
    assertThatThrownBy(() -> store.get(key(1))).isInstanceOf(InvalidStateStoreException.class);
    assertThatThrownBy(() -> putKeys(3)).isInstanceOf(InvalidStateStoreException.class);
    assertThatThrownBy(store::all).isInstanceOf(InvalidStateStoreException.class);
    closedByStore.close();
  }

  @Test
  void keepsTheLargestEntryAmongSmallOnes() {
    byte[] largestKey = new byte[1 << 20];
    byte[] largestValue = new byte[64 << 20];
    new SplittableRandom(1).nextBytes(largestValue);
    putKeys(0, 1);

    store.put(Bytes.wrap(largestKey), largestValue);
    reopen(Map.of());

    assertThat(Arrays.equals(store.get(Bytes.wrap(largestKey)), largestValue)).isTrue();
    assertThat(number(store.get(key(0)))).isZero();
    assertThat(number(store.get(key(1)))).isOne();
  }

  @Test
  void refusesOversizeEntriesAndStaysUnchanged() {
    putKeys(1);
    List<KeyValue<Bytes, byte[]>> batch =
        List.of(KeyValue.pair(key(2), EMPTY), KeyValue.pair(key(1), new byte[(64 << 20) + 1]));

    assertThatThrownBy(() -> store.put(Bytes.wrap(new byte[(1 << 20) + 1]), EMPTY))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("key of 1048577 bytes", "1 MiB");
    assertThatThrownBy(() -> store.putAll(batch)).hasMessageContainingAll("value of", "64 MiB");

    assertThat(keysOf(store.all())).containsExactly(1L);
    assertThat(number(store.get(key(1)))).isOne();
  }

  @Test
  void sharesNoArrayWithItsCaller() {
    byte[] key = longBytes(1);
    byte[] value = longBytes(7);
    store.put(Bytes.wrap(key), value);

    key[7] = 9;
    value[7] = 9;
    store.get(key(1))[7] = 9;
    putKeys(2);

    assertThat(keysOf(store.all())).containsExactly(1L, 2L);
    assertThat(number(store.get(key(1)))).isEqualTo(7);
  }
}
