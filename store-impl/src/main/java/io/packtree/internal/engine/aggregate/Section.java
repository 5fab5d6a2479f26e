package io.packtree.internal.engine.aggregate;

import io.packtree.internal.engine.batch.UnsuitableQueryException;
import io.packtree.internal.engine.database.Cursor;
import io.packtree.internal.engine.entry.KeyRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows with one header, which lie in the order of their users' keys. A key-value store is a
 * single section without a header.
 *
 * @param firstKey that of its first row
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
record Section(byte[] header, byte[] firstKey) {
  static List<Section> within(KeyRange rows, Subject subject) {
    List<Section> sections = new ArrayList<>();
    for (KeyRange rest = rows; ; ) {
      Cursor probe = subject.snapshot().cursor(rest, true);
      if (!probe.next()) {
        return sections;
      }
      byte[] header = Arrays.copyOf(probe.key(), subject.headerBytes());
      sections.add(new Section(header, subject.keyOf(probe.key())));
      byte[] next = KeyRange.startingWith(header).high();
      if (next == null) {
        return sections;
      }
      rest = new KeyRange(next, rows.high());
    }
  }

  /** Only sections with the same answer can have a key in common. */
  int filedLength() {
    return Math.min(firstKey.length, Timeline.LONGEST_FILED_KEY);
  }

  /** Exactly the rows of some keys. */
  KeyRange rowsOf(KeyRange keys) {
    if (header.length == 0) {
      return keys;
    }
    KeyRange all = KeyRange.startingWith(header);
    return new KeyRange(
        keys.low() == null ? all.low() : firstRowFrom(keys.low()),
        keys.high() == null ? all.high() : firstRowFrom(keys.high()));
  }

  private byte @Nullable [] firstRowFrom(byte[] key) {
    if (key.length > Timeline.LONGEST_FILED_KEY) {
      throw new UnsuitableQueryException(
          "A bound for the keys of a window or session store must be under 65,535 bytes. Shorten it.");
    }
    int length = Math.min(key.length, filedLength());
    byte[] row = Arrays.copyOf(header, header.length + length);
    System.arraycopy(key, 0, row, header.length, length);
    // A key that is only the start of the bound lies below it, whatever its suffix.
    return key.length > length ? KeyRange.startingWith(row).high() : row;
  }
}
