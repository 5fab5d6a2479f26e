package io.packtree.internal.engine.training;

import io.packtree.codecs.internal.hope.KeyDictionary;
import io.packtree.internal.engine.dictionary.KeyCodes;
import io.packtree.internal.engine.entry.Entries;
import io.packtree.internal.engine.leaf.Leaf;
import io.packtree.internal.engine.leaf.LeafFormat;
import io.packtree.internal.engine.leaf.LeafRewriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lists of neighbouring keys to train a dictionary on. */
public final class KeySample {
  /** Every so many lists are held back, to judge dictionaries by keys that they have not seen. */
  private static final int PART_TO_JUDGE_BY = 4;

  /** Leaves store mostly the ends of keys, and a whole one at the start of each block. */
  private static final int KEYS_A_WHOLE_ONE = 16;

  /** A dictionary has to leave at most this share of what plain keys take. */
  private static final double WORST_SHARE = 0.8;

  /** And at most this share of what the present one leaves. */
  private static final double WORST_SHARE_OF_PRESENT = 0.95;

  /** Double-Char has larger tables, so it has to be clearly better. */
  private static final double WORST_SHARE_OF_SINGLE_CHAR = 0.98;

  private static final int LEAST_SAVED_BYTES = 32 << 10;

  private final LeafFormat format;
  private final List<byte[]> lessons = new ArrayList<>();
  private final List<Entries> exam = new ArrayList<>();

  /** The entries have empty values. */
  public KeySample(List<Entries> lists, LeafFormat format) {
    this.format = format;
    for (int i = 0; i < lists.size(); i++) {
      if (i % PART_TO_JUDGE_BY == 1) {
        exam.add(lists.get(i));
      } else {
        learn(lists.get(i));
      }
    }
  }

  private void learn(Entries keys) {
    for (int i = 0; i < keys.size(); i++) {
      int shared =
          i % KEYS_A_WHOLE_ONE == 0 ? 0 : keys.sharedKeyLength(i - 1, i, 0, Integer.MAX_VALUE);
      // From an even place, where a pair of bytes mostly begins.
      lessons.add(Arrays.copyOfRange(keys.key(i), shared & ~1, keys.keyLength(i)));
    }
  }

  /**
   * Null unless the result pays in a store of this size, and is clearly better than the present.
   */
  public @Nullable KeyCodes train(int id, @Nullable KeyCodes present, long storeEntries) {
    if (exam.isEmpty()) {
      return null;
    }
    KeyCodes single =
        new KeyCodes(id, KeyDictionary.train(lessons, KeyDictionary.Scheme.SINGLE_CHAR));
    KeyCodes pairs =
        new KeyCodes(id, KeyDictionary.train(lessons, KeyDictionary.Scheme.DOUBLE_CHAR));
    double singleBytes = bytesAKey(single);
    double pairsBytes = bytesAKey(pairs);
    boolean takesPairs = pairsBytes <= WORST_SHARE_OF_SINGLE_CHAR * singleBytes;
    double bytes = takesPairs ? pairsBytes : singleBytes;
    double bytesNow = bytesAKey(present);
    boolean pays =
        bytes <= bytesNow * (present == null ? WORST_SHARE : WORST_SHARE_OF_PRESENT)
            && (bytesNow - bytes) * storeEntries >= LEAST_SAVED_BYTES;
    return !pays ? null : takesPairs ? pairs : single;
  }

  private double bytesAKey(@Nullable KeyCodes codes) {
    long bytes = 0;
    long keys = 0;
    for (Entries list : exam) {
      LeafRewriter.Sequence leaves = new LeafRewriter(format).sequence(codes, true, false);
      leaves.add(list);
      bytes += leaves.finish().stream().mapToLong(Leaf::length).sum();
      keys += list.size();
    }
    return (double) bytes / keys;
  }
}
