package io.packtree.internal.engine.file;

import io.packtree.internal.engine.bytes.MalformedException;

/** The bytes that one pointer leads to are missing, or break the format. */
final class BadExtentException extends MalformedException {
  private static final long serialVersionUID = 1;

  final transient Extent extent;

  BadExtentException(String finding, Extent extent) {
    super(finding);
    this.extent = extent;
  }
}
