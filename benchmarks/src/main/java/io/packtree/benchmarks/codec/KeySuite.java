package io.packtree.benchmarks.codec;

import io.packtree.benchmarks.data.Records;
import io.packtree.benchmarks.data.Uuids;
import io.packtree.benchmarks.result.Recorder;
import io.packtree.benchmarks.store.Effort;
import io.packtree.codecs.Codec;
import io.packtree.codecs.internal.hope.KeyDictionary;
import io.packtree.codecs.internal.trie.FstBuilder;
import io.packtree.codecs.internal.trie.Surf;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.entry.KeyRange;
import io.packtree.internal.engine.filter.Filters;
import io.packtree.internal.engine.filter.LeafFilter;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.engine.leaf.LeafRewriter;
import io.packtree.internal.engine.training.KeySample;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Key codes and filters alone. Half of some keys go into leaves as a store would write them, with
 * values of 48 bytes, and the other half are the absent keys.
 */
public final class KeySuite {
  private static final int GENERATED_KEYS = 400_000;
  private static final int VALUE_BYTES = 48;
  private static final int SAMPLED_LISTS = 125;
  private static final int KEYS_A_LIST = 64;
  private static final LeafFormat FORMAT =
      new LeafFormat(Codec.BP128, LeafFormat.DEFAULT_CAPACITY_BYTES);

  private final List<byte[]> present = new ArrayList<>();
  private final NavigableSet<byte[]> absent = new TreeSet<>(Arrays::compareUnsigned);
  private final Recorder out;

  private KeySuite(Stream<byte[]> keys, Recorder out) {
    this.out = out;
    SplittableRandom random = new SplittableRandom(1);
    keys.sorted(Arrays::compareUnsigned)
        .forEach(key -> (random.nextBoolean() ? present : absent).add(key));
  }

  public static Stream<byte[]> uuids(Effort effort) {
    return LongStream.range(0, GENERATED_KEYS / effort.sizeDivisor()).mapToObj(Uuids::of);
  }

  public static Stream<byte[]> randomLongs(Effort effort) {
    return new SplittableRandom(1)
        .longs(GENERATED_KEYS / effort.sizeDivisor())
        .mapToObj(number -> ByteBuffer.allocate(Long.BYTES).putLong(number).array());
  }

  public static Stream<byte[]> keysOf(Records records) {
    return IntStream.range(0, records.size()).mapToObj(record -> records.key(record, 0));
  }

  public static void run(Stream<byte[]> keys, Recorder out) {
    KeySuite suite = new KeySuite(keys, out);
    suite.measureTrie();
    suite.measureCodes("Single-Char", KeyDictionary.Scheme.SINGLE_CHAR);
    suite.measureCodes("Double-Char", KeyDictionary.Scheme.DOUBLE_CHAR);
    suite.measureFilters("plain keys", null);
    KeyCodes codes = suite.train();
    if (codes != null) {
      suite.measureFilters("encoded keys", codes);
    }
  }

  private void measureTrie() {
    FstBuilder builder = new FstBuilder();
    long nodes = 0;
    byte[] last = {};
    for (byte[] key : present) {
      builder.add(key, 0, key.length);
      nodes += key.length - Arrays.mismatch(last, key);
      last = key;
    }
    out.record("trie of whole keys", "bits a node", 8.0 * builder.build(leaf -> {}).length / nodes);
  }

  private void measureCodes(String name, KeyDictionary.Scheme scheme) {
    KeyCodes codes = new KeyCodes(1, KeyDictionary.train(present, scheme));
    double rawBytes = absent.stream().mapToLong(key -> key.length).sum();
    out.record(
        name,
        "times",
        rawBytes / absent.stream().mapToLong(key -> codes.encodeKey(key).length).sum());
  }

  private @Nullable KeyCodes train() {
    List<Entries> lists = new ArrayList<>();
    int stride = Math.max(KEYS_A_LIST, present.size() / SAMPLED_LISTS);
    for (int from = 0; from + KEYS_A_LIST <= present.size(); from += stride) {
      lists.add(entriesOf(present.subList(from, from + KEYS_A_LIST), 0));
    }
    return new KeySample(lists, FORMAT).train(1, null, present.size());
  }

  private static Entries entriesOf(List<byte[]> keys, int valueBytes) {
    Entries entries = new Entries();
    keys.forEach(key -> entries.add(key, new byte[valueBytes]));
    return entries;
  }

  private void measureFilters(String name, @Nullable KeyCodes codes) {
    LeafRewriter.Sequence sequence = new LeafRewriter(FORMAT).sequence(codes, true, false);
    sequence.add(entriesOf(present, VALUE_BYTES));
    List<Leaf> leaves = sequence.finish();
    double bytes = 0;
    int queries = 0;
    int points = 0;
    int ranges = 0;
    for (int i = 0; i < leaves.size(); i++) {
      Leaf leaf = leaves.get(i);
      byte[] filter = LeafFilter.of(leaves, i, new Filters(Filters.WORTH_MUCH, true, true));
      bytes += filter.length;
      Surf surf =
          LeafFilter.surf(filter, LeafFilter.surfAt(filter, 0, filter.length), filter.length);
      UnaryOperator<byte[]> form =
          codes == null || leaf.keyDictionary() == KeyCodes.NONE ? key -> key : codes::encodeKey;
      for (byte[] key : absent.subSet(leaf.firstKey(), leaf.lastKey())) {
        boolean passes =
            LeafFilter.lacksBloom(filter, 0, filter.length)
                ? surf.mayContain(form.apply(key))
                : LeafFilter.bloomMayHold(filter, 0, filter.length, key);
        queries++;
        points += passes ? 1 : 0;
        ranges += surf.mayIntersect(form.apply(key), form.apply(KeyRange.after(key))) ? 1 : 0;
      }
    }
    out.record("filters of " + name, "bits a key", Byte.SIZE * bytes / present.size());
    out.record(name + ": absent keys that pass", "%", 100.0 * points / queries);
    out.record(name + ": empty ranges that pass", "%", 100.0 * ranges / queries);
  }
}
