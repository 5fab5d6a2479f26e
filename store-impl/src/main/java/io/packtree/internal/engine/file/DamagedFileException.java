package io.packtree.internal.engine.file;

import org.jspecify.annotations.Nullable;

/** The file does not hold what was written to it. */
public final class DamagedFileException extends StorageException {
  private static final long serialVersionUID = 1;

  private final transient @Nullable Extent unreadable;

  public DamagedFileException(String file, String finding) {
    this(file, finding, null);
  }

  DamagedFileException(String file, String finding, @Nullable Extent unreadable) {
    super(file + " is damaged: " + finding + ".");
    this.unreadable = unreadable;
  }

  /** The extent that did not hold what its pointer says, if that is what was found. */
  public @Nullable Extent unreadable() {
    return unreadable;
  }
}
