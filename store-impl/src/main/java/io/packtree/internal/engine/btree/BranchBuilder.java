package io.packtree.internal.engine.btree;

import static io.packtree.internal.engine.btree.Branch.END;
import static io.packtree.internal.engine.btree.Branch.FIELDS;
import static io.packtree.internal.engine.btree.Branch.POINTER;
import static io.packtree.internal.engine.btree.Branch.SEPARATOR;
import static io.packtree.internal.engine.btree.Branch.SUMMARY;

import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.cache.Page;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts a branch together from children in key order. The result may have any size, even none. */
final class BranchBuilder {
  private final int level;
  private final ByteWriter records = new ByteWriter(1024);
  private int[] offsets = new int[FIELDS * 16];
  private @Nullable Page[] handles = new Page[16];
  private int size;

  BranchBuilder(int level) {
    this.level = level;
  }

  static Branch of(List<StoredLeaf> leaves, long epoch) {
    BranchBuilder builder = new BranchBuilder(1);
    leaves.forEach(leaf -> builder.add(leaf, epoch));
    return builder.build();
  }

  BranchBuilder add(byte[] separator, Page child) {
    int at = begin(separator);
    Arrays.fill(offsets, at + SUMMARY, at + FIELDS, records.length());
    handles[size++] = child;
    return this;
  }

  private void add(StoredLeaf leaf, long epoch) {
    int at = begin(leaf.separator());
    new Page(epoch, leaf.extent()).writeTo(records);
    offsets[at + SUMMARY] = records.length();
    offsets[at + END] = records.varint(leaf.entries()).bytes(leaf.filter()).length();
    size++;
  }

  /** Returns where the new child's offsets are. */
  private int begin(byte[] separator) {
    reserve(1);
    int at = FIELDS * size;
    offsets[at + SEPARATOR] = records.length();
    offsets[at + POINTER] = records.raw(separator, 0, separator.length).length();
    return at;
  }

  /** Adds the children from {@code from} up to but without {@code to}. */
  BranchBuilder copy(Branch source, int from, int to) {
    if (from < to) {
      copyFrom(SEPARATOR, source, from, to);
    }
    return this;
  }

  /** Adds the children before {@code to}, with a separator for the first. */
  BranchBuilder copy(byte[] separator, Branch source, int to) {
    if (to > 0) {
      int at = begin(separator);
      int separatorAt = offsets[at + SEPARATOR];
      copyFrom(POINTER, source, 0, to);
      offsets[at + SEPARATOR] = separatorAt;
    }
    return this;
  }

  private void copyFrom(int firstField, Branch source, int from, int to) {
    reserve(to - from);
    int start = source.offset(from, firstField);
    int shift = records.length() - start;
    records.raw(source.records, start, source.offset(to - 1, END));
    for (int i = 0; i < FIELDS * (to - from); i++) {
      offsets[FIELDS * size + i] = source.offsets[FIELDS * from + i] + shift;
    }
    System.arraycopy(source.handles, from, handles, size, to - from);
    size += to - from;
  }

  private void reserve(int more) {
    if (size + more > handles.length) {
      handles = Arrays.copyOf(handles, Math.max(2 * size, size + more + 2));
      offsets = Arrays.copyOf(offsets, FIELDS * handles.length);
    }
  }

  Branch build() {
    return new Branch(
        level,
        records.toArray(),
        Arrays.copyOf(offsets, FIELDS * size),
        Arrays.copyOf(handles, size));
  }
}
