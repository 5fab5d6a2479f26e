package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.entry.KeyRange;

/**
 * The rows of a window or session store: a header, the user's key and a suffix. The suffix begins
 * with a window's start, or is a session's end and start. Rows with one header have keys of one
 * length, or all have keys of at least {@link #LONGEST_FILED_KEY} bytes.
 */
public interface Timeline {
  int LONGEST_FILED_KEY = 0xFFFF;

  int headerBytes();

  int suffixBytes();

  boolean hasSessions();

  /** Rows whose suffix begins with an earlier time have expired. It is not negative. */
  long earliestMs();

  /** Covers the rows whose suffix begins with a time between these two, which are not negative. */
  KeyRange rowsBetween(long fromMs, long toMs);
}
