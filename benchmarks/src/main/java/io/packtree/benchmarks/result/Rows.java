package io.packtree.benchmarks.result;

/** The names of the rows and details that the summaries look for. */
public final class Rows {
  public static final String RESTORE = "restore";
  public static final String JUST_AFTER = "just after the restore";
  public static final String WRITTEN = "written for an update";
  public static final String SIZE = "size over live data";

  public static final String PROCESSING = "processing";
  public static final String STATE = "keys and values in the state";
  public static final String CACHE = "cache";

  public static final String P999 = "p99.9";
  public static final String SLOWEST_CALL = "slowest call";

  private Rows() {}
}
