package io.packtree.codecs;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;

/** An encoded block among random bytes, beside the plain array that it must equal. */
final class Block {
  private final Codec codec;
  private final int at;
  private final byte[] page;
  private int[] keys;
  private int length;

  Block(Codec codec, int[] keys, Random random) {
    this.codec = codec;
    this.keys = keys;
    at = random.nextInt(9);
    page = new byte[at + codec.maxBytes(codec.blockSize()) + 64];
    random.nextBytes(page);
    byte[] before = page.clone();
    length = codec.encode(keys, keys.length, page, at);
    assertUntouchedOutside(before, length);
  }

  int count() {
    return keys.length;
  }

  long key(int index) {
    return Integer.toUnsignedLong(keys[index]);
  }

  int length() {
    return length;
  }

  byte[] bytes() {
    return Arrays.copyOfRange(page, at, at + length);
  }

  byte[] bytesIfEncodedAfresh() {
    return Keys.encode(codec, keys);
  }

  void append(int key) {
    byte[] before = page.clone();
    int last = keys[count() - 1];
    edited(before, codec.append(page, at, length, count(), keys[0], last, key));
    keys = Keys.with(keys, count(), key);
  }

  void insert(int index, int key) {
    byte[] before = page.clone();
    edited(before, codec.insert(page, at, length, count(), keys[0], index, key));
    keys = Keys.with(keys, index, key);
  }

  void delete(int index) {
    byte[] before = page.clone();
    edited(before, codec.delete(page, at, length, count(), keys[0], index));
    keys = Keys.without(keys, index);
  }

  /** Checks the structure and the keys. */
  void assertDecodes() {
    assertDecodes(page);
  }

  /** Checks every read, in an array that ends {@code slack} bytes after the block. */
  void assertReads(int slack) {
    byte[] in = Arrays.copyOf(page, at + length + slack);
    assertDecodes(in);
    long[] truth = Keys.unsigned(keys);
    assertEquals(Arrays.stream(truth).sum(), codec.sum(in, at, count(), keys[0]), this::describe);
    for (int i = 0; i < count(); i++) {
      assertEquals(keys[i], codec.select(in, at, count(), keys[0], i), this::describe);
      assertFinds(in, truth, keys[i]);
      assertFinds(in, truth, keys[i] + (i % 2 == 0 ? 1 : -1));
    }
    for (int far : new int[] {0, Integer.MAX_VALUE, Integer.MIN_VALUE, -1}) {
      assertFinds(in, truth, far);
      assertFinds(in, truth, keys[0] + far);
    }
  }

  private void assertDecodes(byte[] in) {
    assertTrue(length <= codec.maxBytes(count()), this::describe);
    assertTrue(codec.isWellFormed(in, at, length, count()), this::describe);
    int[] decoded = new int[codec.blockSize()];
    codec.decode(in, at, count(), keys[0], decoded);
    assertArrayEquals(keys, Arrays.copyOf(decoded, count()), this::describe);
    Arrays.fill(decoded, ~keys[0]);
    int order = codec.decodeInLanes(in, at, count(), keys[0], decoded);
    assertArrayEquals(keys, Keys.inOrder(decoded, order, count()), this::describe);
  }

  private void assertFinds(byte[] in, long[] truth, int key) {
    int expected = Arrays.binarySearch(truth, Integer.toUnsignedLong(key));
    assertEquals(expected, codec.search(in, at, count(), keys[0], key), this::describe);
    assertEquals(
        expected < 0 ? ~expected : expected,
        codec.lowerBound(in, at, count(), keys[0], key),
        this::describe);
  }

  private void edited(byte[] before, int newLength) {
    assertUntouchedOutside(before, codec.maxBytes(Math.min(count() + 1, codec.blockSize())));
    length = newLength;
  }

  private void assertUntouchedOutside(byte[] before, int room) {
    int end = at + room;
    assertTrue(Arrays.equals(before, 0, at, page, 0, at), this::describe);
    assertTrue(Arrays.equals(before, end, page.length, page, end, page.length), this::describe);
  }

  private String describe() {
    return codec + " " + Arrays.toString(Keys.unsigned(keys));
  }
}
