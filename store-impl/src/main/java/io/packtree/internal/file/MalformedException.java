package io.packtree.internal.file;

import org.jspecify.annotations.Nullable;

/** Bytes break the format. Parsers throw this; whoever knows the file reports it as damage. */
public final class MalformedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  final transient @Nullable Extent unreadable;

  public MalformedException(String finding) {
    this(finding, null);
  }

  MalformedException(String finding, @Nullable Extent unreadable) {
    super(finding);
    this.unreadable = unreadable;
  }

  public static void require(boolean condition, String finding) {
    if (!condition) {
      throw new MalformedException(finding);
    }
  }
}
