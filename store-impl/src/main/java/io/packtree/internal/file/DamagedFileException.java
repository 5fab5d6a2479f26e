package io.packtree.internal.file;

/** The file does not hold what was written to it. */
public final class DamagedFileException extends StorageException {
  private static final long serialVersionUID = 1;

  public DamagedFileException(String file, String finding) {
    super(file + " is damaged: " + finding + ".");
  }
}
