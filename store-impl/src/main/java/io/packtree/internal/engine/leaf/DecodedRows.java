package io.packtree.internal.engine.leaf;

import java.util.Arrays;

/** All rows of one block's {@link Columns} after another. A row is then a plain copy. */
final class DecodedRows {
  private byte[] rows = {};
  private int rowLength;

  void decode(byte[] bytes, int at, int count) {
    rowLength = Columns.rowLength(bytes, at);
    rows = rows.length >= count * rowLength ? rows : new byte[count * rowLength];
    Columns.decode(bytes, at, count, rows, 0);
  }

  byte[] row(int index) {
    return Arrays.copyOfRange(rows, index * rowLength, (index + 1) * rowLength);
  }
}
