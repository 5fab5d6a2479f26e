package io.packtree.benchmarks.nexmark.run;

import io.packtree.benchmarks.nexmark.query.Query;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.common.utils.Bytes;

/** Checks that all runs of a query end with the same results. */
final class Agreement {
  private record Outcome(String run, int results, String digest) {}

  private final Map<Query, Outcome> first = new EnumMap<>(Query.class);

  /** Throws if there are no results, or others than the query's first run had. */
  void check(Query query, String run, Map<Bytes, byte[]> results) throws NoSuchAlgorithmException {
    if (results.isEmpty()) {
      throw new IllegalStateException(run + " has no results");
    }
    Outcome outcome = new Outcome(run, results.size(), digest(results));
    Outcome earlier = first.computeIfAbsent(query, any -> outcome);
    if (!outcome.digest().equals(earlier.digest())) {
      throw new IllegalStateException("The final results differ: " + outcome + " and " + earlier);
    }
  }

  private static String digest(Map<Bytes, byte[]> results) throws NoSuchAlgorithmException {
    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    // A value is a JSON object, so its braces separate the entries.
    new TreeMap<>(results)
        .forEach(
            (key, value) -> {
              digest.update(key.get());
              digest.update(value);
            });
    return HexFormat.of().formatHex(digest.digest());
  }
}
