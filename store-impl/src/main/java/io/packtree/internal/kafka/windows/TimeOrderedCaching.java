package io.packtree.internal.kafka.windows;

/**
 * Makes Streams' record cache work in order of time, as it does by itself only over RocksDB.
 *
 * <p>Over any other window store it sorts by segment, then key. So for emit-on-close we declare
 * segments of one millisecond. But over a persistent store the cache also searches a time range
 * segment by segment, which would then take hours; over others it searches once. So the cache, and
 * nobody else, is told that the store is not persistent. It uses the answer for nothing more.
 */
final class TimeOrderedCaching {
  static final long DECLARED_SEGMENT_MS = 1;

  private static final String CACHE = "org.apache.kafka.streams.state.internals.CachingWindowStore";

  private TimeOrderedCaching() {}

  /** Whether the running call of {@code persistent()}, through any wrappers, began in the cache. */
  static boolean isAskingHowToSearch() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .skip(1)
                    .dropWhile(frame -> frame.getMethodName().equals("persistent"))
                    .findFirst())
        .filter(caller -> caller.getClassName().equals(CACHE))
        .isPresent();
  }
}
