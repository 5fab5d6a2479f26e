package io.packtree.internal.engine.entry;

/**
 * Tells expired entries from live ones, in a store whose values begin with their timestamp. An
 * entry has expired if that is earlier than the horizon. A negative timestamp stands for an unknown
 * time, and never expires.
 *
 * @param ms not negative
 */
public record Horizon(long ms) {
  /** Nothing has expired, so the values need no timestamp. */
  public static final Horizon NONE = new Horizon(0);

  public boolean isNone() {
    return ms == 0;
  }

  public Horizon max(Horizon other) {
    return other.ms > ms ? other : this;
  }

  public boolean hides(byte[] value) {
    return hides(value, 0, value.length);
  }

  public boolean hides(Entries entries, int index, Decompressor decompressor) {
    return !isNone()
        && (entries.isCompressed(index)
            ? hides(entries.value(index, decompressor))
            : hides(entries.data(), entries.valueAt(index), entries.valueLength(index)));
  }

  private boolean hides(byte[] bytes, int at, int length) {
    return !isNone() && Long.compareUnsigned(StampedValues.timeIn(bytes, at, length), ms) < 0;
  }
}
