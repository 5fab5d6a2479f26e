package io.packtree.internal.kafka.settings;

import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.config.ConfigException;

/** The names of the settings, and which of them a wrong name was meant to be. */
final class SettingNames {
  private static final String PREFIX = "packtree.";

  static final String CODEC = PREFIX + "codec";
  static final String CACHE_BYTES = PREFIX + "cache.bytes";
  static final String CHECKPOINT_INTERVAL_MS = PREFIX + "checkpoint.interval.ms";
  static final String CHECKPOINT_MAX_AGE_MS = PREFIX + "checkpoint.max.age.ms";
  static final String COMMIT_SYNC = PREFIX + "commit.sync";
  static final String COMPRESS_VALUES = PREFIX + "compress.values";
  static final String ITERATOR_IDLE_TIMEOUT_MS = PREFIX + "iterator.idle.timeout.ms";

  private static final List<String> ALL =
      List.of(
          CODEC,
          CACHE_BYTES,
          CHECKPOINT_INTERVAL_MS,
          CHECKPOINT_MAX_AGE_MS,
          COMMIT_SYNC,
          COMPRESS_VALUES,
          ITERATOR_IDLE_TIMEOUT_MS);
  private static final List<String> ENDINGS =
      ALL.stream().map(name -> name.substring(PREFIX.length())).toList();
  private static final List<String> PLAIN_NAMES = ALL.stream().map(Spelling::plain).toList();
  private static final String PLAIN_PREFIX = Spelling.plain(PREFIX);

  /** At three, names such as {@code backtrace.codec} would pass for ours. */
  private static final int MOST_SLIPS = 2;

  private SettingNames() {}

  static boolean hasOurPrefix(String name) {
    return name.regionMatches(true, 0, PREFIX, 0, PREFIX.length());
  }

  /** Refuses a name that can only be meant for PackTree, unless it is that of a setting. */
  static void check(String name) {
    if (ALL.contains(name)) {
      return;
    }
    Optional<String> meant = resembledBy(name).or(() -> withEndingNearest(name));
    throw new ConfigException(
        "Unknown setting %s. %sPackTree's settings are %s."
            .formatted(
                visible(name),
                meant.map(setting -> "Did you mean " + setting + "? ").orElse(""),
                String.join(", ", ALL)));
  }

  /**
   * The setting that a name resembles, prefix and all. The name may belong to Kafka or to the
   * application, so a likeness of its ending alone is not enough.
   */
  static Optional<String> resembledBy(String name) {
    String plain = Spelling.plain(name);
    int prefixAt = plain.indexOf(PLAIN_PREFIX);
    if (prefixAt >= 0) {
      return withEndingNearest(plain.substring(prefixAt + PLAIN_PREFIX.length()));
    }
    for (int i = 0; i < ALL.size(); i++) {
      if (Spelling.areWithin(MOST_SLIPS, plain, PLAIN_NAMES.get(i))) {
        return Optional.of(ALL.get(i));
      }
    }
    return Optional.empty();
  }

  /** Quotes a name whose mistake may be a space. */
  static String visible(String name) {
    return name.matches("\\p{Graph}+") ? name : '"' + name + '"';
  }

  private static Optional<String> withEndingNearest(String ending) {
    return Spelling.nearest(ending, ENDINGS).map(PREFIX::concat);
  }
}
