package io.packtree.internal.engine.filter;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.codecs.internal.trie.Surf;
import io.packtree.codecs.internal.trie.SurfBuilder;
import io.packtree.codecs.internal.trie.SurfBuilder.Size;
import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.bytes.Varint;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.leaf.Leaf;
import java.util.List;

/**
 * What a branch knows of a leaf's keys: a {@link Surf} for ranges, a {@linkplain BloomFilter Bloom
 * filter} for points, both or neither. The SuRF serves points too if it can tell the keys apart
 * within its budget. It holds the keys as the leaf's dictionary encodes them, which takes fewer
 * nodes.
 *
 * <pre>
 * nothing, or: varint words of the Bloom filter, those words
 * nothing, or: varint id of the dictionary, the SuRF
 * </pre>
 */
public final class LeafFilter {
  private static final int BITS_A_KEY = 20;
  private static final Size ALONE = new Size(BITS_A_KEY, 3, 5);
  private static final Size FOR_RANGES = new Size(BITS_A_KEY, 8, 0);
  private static final int FEWEST_SUFFIX_BITS_ALONE = 6;

  /** Beside a SuRF, a Bloom filter passes about one absent key in 60. */
  private static final int BLOOM_BITS_A_KEY = 10;

  private LeafFilter() {}

  /** The filter of one of some neighbouring leaves. */
  public static byte[] of(List<Leaf> leaves, int index, Filters filters) {
    Leaf leaf = leaves.get(index);
    long bloomBytes = filters.forPoints() ? filters.mostBytes(leaf.length()) : 0;
    byte[] surf = {};
    if (filters.forRanges()
        && !leaf.isOversize()
        && Byte.SIZE * filters.mostBytes(leaf.length()) >= (long) BITS_A_KEY * leaf.entries()) {
      SurfBuilder builder = builderOf(leaf);
      int skipped = LeafFilter.sharedByQueries(leaves, index);
      if (filters.forPoints() && builder.plan(skipped, ALONE) >= FEWEST_SUFFIX_BITS_ALONE) {
        bloomBytes = 0;
      } else {
        builder.plan(skipped, FOR_RANGES);
        bloomBytes =
            Math.min(
                bloomBytes, ((long) BLOOM_BITS_A_KEY * leaf.entries() + Long.SIZE - 1) / Byte.SIZE);
      }
      surf = builder.build();
    }
    byte[] bloom = bloomBytes == 0 ? BloomFilter.NONE : BloomFilter.of(leaf, bloomBytes);
    ByteWriter out = new ByteWriter(bloom.length + surf.length + 8);
    if (bloom.length + surf.length > 0) {
      out.varint(bloom.length / Long.BYTES).raw(bloom, 0, bloom.length);
    }
    if (surf.length > 0) {
      out.varint(leaf.keyDictionary()).raw(surf, 0, surf.length);
    }
    return out.toArray();
  }

  private static SurfBuilder builderOf(Leaf leaf) {
    FilterScratch scratch = FilterScratch.get();
    scratch.surf.clear();
    for (int block = 0; block < leaf.blocks(); block++) {
      Entries keys = scratch.decoded;
      leaf.decodeStoredKeys(block, keys);
      if (leaf.keyDictionary() != KeyCodes.NONE && !leaf.isEncoded(block)) {
        scratch.encodedKeys.clear();
        leaf.boundCodes().encodeKeys(keys, 0, keys.size(), scratch.encodedKeys);
        keys = scratch.encodedKeys;
      }
      for (int i = 0; i < keys.size(); i++) {
        int at = keys.at(i, Entries.Part.KEY);
        scratch.surf.add(keys.data(), at, at + keys.keyLength(i));
      }
    }
    return scratch.surf;
  }

  /** The leading bytes that the keys between a leaf's neighbours have in common. */
  private static int sharedByQueries(List<Leaf> leaves, int index) {
    Leaf leaf = leaves.get(index);
    byte[] low = leaf.encoded(index > 0 ? leaves.get(index - 1).lastKey() : leaf.firstKey());
    byte[] high =
        leaf.encoded(index + 1 < leaves.size() ? leaves.get(index + 1).firstKey() : leaf.lastKey());
    return ByteArrays.sharedLength(low, 0, low.length, high, 0, high.length);
  }

  /** Where the SuRF's part begins, which is the end if there is none. */
  public static int surfAt(byte[] bytes, int from, int to) {
    if (from == to) {
      return to;
    }
    ByteReader in = new ByteReader(bytes, from, to);
    long end = Long.BYTES * in.varint(Integer.MAX_VALUE) + in.position();
    require(end <= to, "a filter is cut short");
    return (int) end;
  }

  /** Whether only the SuRF knows about points. */
  public static boolean lacksBloom(byte[] bytes, int from, int to) {
    return from < to && bytes[from] == 0;
  }

  /** False only if the leaf lacks the key. The filter has passed {@link #surfAt}. */
  public static boolean bloomMayHold(byte[] bytes, int from, int to, byte[] key) {
    long words = from == to ? 0 : Varint.read(bytes, from);
    return words == 0
        || BloomFilter.mayHold(
            bytes, from + Varint.size(words), (int) words * Long.BYTES, BloomFilter.hash(key));
  }

  /** The id of the dictionary that the SuRF's keys are encoded with. It takes {@link #surfAt}. */
  public static int dictionaryOf(byte[] bytes, int surfAt, int to) {
    return (int) new ByteReader(bytes, surfAt, to).varint(Integer.MAX_VALUE);
  }

  /**
   * Reading it may throw an {@link IllegalArgumentException} or an {@link
   * IndexOutOfBoundsException}.
   */
  public static Surf surf(byte[] bytes, int surfAt, int to) {
    return new Surf().open(bytes, surfAt + Varint.size(Varint.read(bytes, surfAt)), to);
  }
}
