package io.packtree.internal.engine.training;

import io.packtree.internal.engine.btree.PageSource;
import io.packtree.internal.engine.dictionary.Sample;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.filter.BloomFilter;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafCursor;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.engine.view.TreeLayer;
import io.packtree.internal.engine.view.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/** Draws long values or keys from all over the trees. */
final class TreeSampler {
  /** It gives up where leaves yield less than this part of their bytes. */
  private static final int MOST_BYTES_READ_A_BYTE = 16;

  private static final int BYTES_TO_READ_AT_LEAST = 512 << 10;
  private static final int SMALLEST_READ_BYTES = 512;

  private static final int TRIES_FOR_ANY_KEYS = 16;
  private static final int SAMPLED_KEYS = 8000;
  private static final int MOST_KEYS_A_LEAF = 64;

  private TreeSampler() {}

  /**
   * The sample is not full if they have few.
   *
   * @param leastShare values that are compressed to less of their length are passed over
   */
  static Sample sample(Version version, PageSource pinned, long wantedBytes, double leastShare) {

    SplittableRandom random = new SplittableRandom(version.dictionaries().values().id());
    Sample sample = new Sample(wantedBytes);
    // A value that was both learned and judged by would flatter the dictionary.
    Set<Long> keysTaken = new HashSet<>();
    Entries block = new Entries();
    for (long read = 0;
        !sample.isFull()
            && read < BYTES_TO_READ_AT_LEAST + MOST_BYTES_READ_A_BYTE * sample.heapBytes(); ) {
      Leaf leaf = anyLeaf(version, pinned, random);
      read +=
          Math.max(SMALLEST_READ_BYTES, Math.min(leaf.length(), LeafFormat.MAX_CAPACITY_BYTES))
              + leaf.length() / 64;
      if (leaf.entries() == 0) {
        continue;
      }
      leaf.decode(random.nextInt(leaf.blocks()), block);
      for (int i = 0; i < block.size(); i++) {
        if (block.hasLongValue(i) && keysTaken.add(BloomFilter.hash(block, i))) {
          byte[] value = block.value(i, pinned);
          if (block.valueLength(i) > leastShare * value.length) {
            sample.add(value);
          }
        }
      }
    }
    return sample;
  }

  /** Neighbouring keys of some leaves whose keys are not all integers, without their values. */
  static List<Entries> keys(Version version, PageSource pinned, long storeEntries) {
    long keys = Math.min(SAMPLED_KEYS, storeEntries / 2);

    SplittableRandom random = new SplittableRandom(version.dictionaries().lastId());
    List<Entries> sample = new ArrayList<>();
    for (int tries = 0, taken = 0;
        tries < SAMPLED_KEYS / TRIES_FOR_ANY_KEYS
            && taken < keys
            && (tries < TRIES_FOR_ANY_KEYS || taken > 0);
        tries++) {
      Leaf leaf = anyLeaf(version, pinned, random);
      if (leaf.mayGainByKeyCodes()) {
        Entries list = new Entries();
        LeafCursor cursor = new LeafCursor(true);
        boolean more = cursor.seek(leaf, null);
        for (; more && list.size() < MOST_KEYS_A_LEAF; more = cursor.advance()) {
          list.add(cursor.key(), new byte[0]);
        }
        sample.add(list);
        taken += list.size();
      }
    }
    return sample;
  }

  /** Picks its tree by their bytes. */
  private static Leaf anyLeaf(Version version, PageSource pinned, SplittableRandom random) {
    List<TreeLayer> trees = version.layers().stream().map(TreeLayer.class::cast).toList();
    long left = random.nextLong(1 + trees.stream().mapToLong(tree -> tree.size().bytes()).sum());
    int index = 0;
    while ((left -= trees.get(index).size().bytes()) > 0) {
      index++;
    }
    return pinned.anyLeaf(trees.get(index).root(), random);
  }
}
