package io.packtree.internal.engine.bytes;

/** Bytes break the format. Parsers throw this; whoever knows the file reports it as damage. */
public class MalformedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public MalformedException(String finding) {
    super(finding);
  }

  public static void require(boolean condition, String finding) {
    if (!condition) {
      throw new MalformedException(finding);
    }
  }
}
