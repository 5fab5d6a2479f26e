package io.packtree.internal.engine.btree;

import static io.packtree.internal.engine.bytes.MalformedException.require;

import io.packtree.internal.engine.bytes.ByteArrays;
import io.packtree.internal.engine.bytes.ByteReader;
import io.packtree.internal.engine.bytes.ByteWriter;
import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.filter.LeafFilter;
import io.packtree.internal.engine.jvm.Prefetch;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An inner page. Child {@code i} has the keys from its separator up to but without the next one.
 *
 * <p>It is a few arrays, however many children it has: their records stay as they are on disk, and
 * a child gets a {@link Page} only once it is cached or changed. From then on that handle counts,
 * and not the pointer in the record. A change of shape makes a new branch.
 */
public final class Branch implements PageContent {
  /** Format 1's branch, whose records have no summary. */
  private static final byte PLAIN_KIND = 2;

  private static final byte KIND = 3;
  private static final int MAX_LEVEL = 40;

  /** Where a record's separator, pointer and summary start, and where it ends. */
  static final int SEPARATOR = 0;

  static final int POINTER = 1;
  static final int SUMMARY = 2;
  static final int END = 3;
  static final int FIELDS = 4;

  /** This object and the headers of its arrays. */
  private static final int OVERHEAD_BYTES = 112 + Page.HEAP_BYTES;

  /** Readers of a snapshot look for handles while the holder of the store's lock adds some. */
  private static final VarHandle HANDLES = MethodHandles.arrayElementVarHandle(Page[].class);

  /** 1 if the children are leaves. */
  private final int level;

  final byte[] records;
  int[] offsets;
  final @Nullable Page[] handles;
  private int handleCount;
  private boolean hasSummaries;
  private boolean hasFilters;

  // Most comparisons need only these: the 8 bytes of each separator after what all of them share.
  // The first child's separator is never compared, so heads[i] belongs to child i + 1.
  private final int prefixLength;
  private final long[] heads;

  Branch(int level, byte[] records, int[] offsets, @Nullable Page[] handles) {
    this.level = level;
    this.records = records;
    this.offsets = offsets;
    this.handles = handles;
    int longest = 0;
    for (int i = 0; i < size(); i++) {
      handleCount += handles[i] == null ? 0 : 1;
      hasSummaries |= hasSummary(i);
      hasFilters = hasFilters || filterAt(i) < offset(i, END);
      longest = Math.max(longest, i == 0 ? 0 : separatorLength(i));
    }
    // Short separators fit into their heads whole, which spares each search a look at the prefix.
    prefixLength = longest <= Long.BYTES ? 0 : sharedLength(1, size() - 1);
    heads = new long[Math.max(0, size() - 1)];
    for (int i = 1; i < size(); i++) {
      heads[i - 1] =
          ByteArrays.head(
              records, offset(i, SEPARATOR) + prefixLength, separatorLength(i) - prefixLength);
    }
  }

  private Branch(Branch original) {
    level = original.level;
    records = original.records;
    offsets = original.offsets;
    handles = original.handles.clone();
    handleCount = original.handleCount;
    hasSummaries = original.hasSummaries;
    hasFilters = original.hasFilters;
    prefixLength = original.prefixLength;
    heads = original.heads;
  }

  static boolean isKind(byte kind) {
    return kind == KIND || kind == PLAIN_KIND;
  }

  /** Takes over bytes read from disk. */
  static Branch decode(byte[] bytes, int length) {
    ByteReader in = new ByteReader(bytes, length);
    int kind = in.u8();
    int level = in.u8();
    int size = in.count();
    require(level >= 1 && level <= MAX_LEVEL && size >= 2, "a branch has an impossible shape");
    int[] offsets = new int[FIELDS * size];
    for (int at = 0; at < offsets.length; at += FIELDS) {
      offsets[at + SEPARATOR] = at == 0 ? in.position() : in.skipBytes();
      offsets[at + POINTER] = in.position();
      Page.readFrom(in);
      boolean summarized = kind == KIND && level == 1;
      offsets[at + SUMMARY] = in.position();
      if (summarized && in.varint(Integer.MAX_VALUE) > 0) {
        int filterAt = in.skipBytes();
        LeafFilter.surfAt(bytes, filterAt, in.position());
        offsets[at + END] = in.position();
      } else {
        offsets[at + END] = offsets[at + SUMMARY];
      }
    }
    in.expectEnd();
    Branch branch = new Branch(level, bytes, offsets, new Page[size]);
    for (int i = 2; i < size; i++) {
      require(branch.compareSeparators(i - 1, i) < 0, "a branch is out of order");
    }
    return branch;
  }

  @Override
  public ByteBuffer encode() {
    ByteWriter out = new ByteWriter(records.length + 16 * size());
    out.u8(KIND).u8(level).varint(size());
    for (int i = 0; i < size(); i++) {
      if (i > 0) {
        out.varint(separatorLength(i)).raw(records, offset(i, SEPARATOR), offset(i, POINTER));
      }
      if (handles[i] == null) {
        out.raw(records, offset(i, POINTER), offset(i, SUMMARY));
      } else {
        peek(i).writeTo(out);
      }
      if (hasSummary(i)) {
        out.raw(records, offset(i, SUMMARY), offset(i, END));
      } else if (level == 1) {
        out.varint(0);
      }
    }
    return ByteBuffer.wrap(out.toArray());
  }

  @Override
  public int heapBytes() {
    return OVERHEAD_BYTES
        + records.length
        + (FIELDS * Integer.BYTES + 2 * Long.BYTES) * size()
        + Page.HEAP_BYTES * handleCount;
  }

  @Override
  public int level() {
    return level;
  }

  @Override
  public List<Page> children() {
    List<Page> children = new ArrayList<>(size());
    for (int i = 0; i < size(); i++) {
      children.add(peek(i));
    }
    return children;
  }

  @Override
  public List<Page> dirtyChildren() {
    List<Page> dirty = new ArrayList<>();
    for (Page handle : handles) {
      if (handle != null && handle.isDirty()) {
        dirty.add(handle);
      }
    }
    return dirty;
  }

  @Override
  public Branch copy() {
    return new Branch(this);
  }

  public int size() {
    return handles.length;
  }

  int offset(int index, int field) {
    return offsets[FIELDS * index + field];
  }

  /** The child's handle, if it has one. Needs no lock. */
  @Nullable Page handle(int index) {
    return (Page) HANDLES.getAcquire(handles, index);
  }

  /** Needs no lock. */
  boolean isCached(int index) {
    Page handle = handle(index);
    return handle != null && handle.peek() != null;
  }

  /** The child's handle, or a passing one that must not be cached or changed. Needs no lock. */
  Page peek(int index) {
    Page handle = handle(index);
    return handle != null ? handle : storedChild(index);
  }

  private Page storedChild(int index) {
    return Page.readFrom(new ByteReader(records, offset(index, POINTER), offset(index, SUMMARY)));
  }

  /** The child's handle, which is made if need be. */
  Page child(int index) {
    Page handle = handles[index];
    if (handle == null) {
      handle = peek(index);
      setChild(index, handle);
    }
    return handle;
  }

  void setChild(int index, Page child) {
    handleCount += handles[index] == null ? 1 : 0;
    HANDLES.setRelease(handles, index, child);
  }

  /** A summary is a leaf's number of entries and its filter. Only a {@link StoredLeaf} has one. */
  boolean hasSummary(int index) {
    return offset(index, END) > offset(index, SUMMARY);
  }

  /** Only with a summary. */
  int entries(int index) {
    return (int) new ByteReader(records, offset(index, SUMMARY), offset(index, END)).varint();
  }

  /** If not, a lookup needs nothing of the records, which saves it two cache misses. */
  boolean hasFilters() {
    return hasFilters;
  }

  /** Where the child's {@link LeafFilter} begins in the records. It ends with its record. */
  int filterAt(int index) {
    int at = offset(index, SUMMARY);
    int end = offset(index, END);
    // The filter follows two varints.
    for (int numbers = 0; at < end && numbers < 2; at++) {
      numbers += records[at] >= 0 ? 1 : 0;
    }
    return at;
  }

  /** Must come before a leaf is changed. */
  void dropSummary(int index) {
    if (hasSummaries && hasSummary(index)) {
      offsets = offsets.clone();
      offsets[FIELDS * index + END] = offset(index, SUMMARY);
    }
  }

  int separatorLength(int index) {
    return offset(index, POINTER) - offset(index, SEPARATOR);
  }

  /** A new array. That of the first child is only known in a branch that was just built. */
  byte[] separator(int index) {
    return Arrays.copyOfRange(records, offset(index, SEPARATOR), offset(index, POINTER));
  }

  /** The same, given the least key that can reach this branch. */
  byte[] separator(int index, byte[] ofBranch) {
    return index == 0 ? ofBranch : separator(index);
  }

  int compareSeparator(int index, byte[] key) {
    return ByteArrays.compare(
        records, offset(index, SEPARATOR), separatorLength(index), key, 0, key.length);
  }

  private int compareSeparators(int a, int b) {
    return ByteArrays.compare(
        records,
        offset(a, SEPARATOR),
        separatorLength(a),
        records,
        offset(b, SEPARATOR),
        separatorLength(b));
  }

  private int sharedLength(int a, int b) {
    return ByteArrays.sharedLength(
        records,
        offset(a, SEPARATOR),
        separatorLength(a),
        records,
        offset(b, SEPARATOR),
        separatorLength(b));
  }

  int childFor(byte[] key) {
    if (level == 1) {
      Prefetch.all(heads);
    }
    if (prefixLength > 0) {
      int order =
          ByteArrays.compare(
              key,
              0,
              Math.min(key.length, prefixLength),
              records,
              offset(1, SEPARATOR),
              prefixLength);
      if (order != 0) {
        return order < 0 ? 0 : heads.length;
      }
    }
    long head = ByteArrays.head(key, prefixLength, key.length - prefixLength);
    int high = ByteArrays.floor(heads, heads.length, head) + 1;
    if (high == 0 || heads[high - 1] != head) {
      return high;
    }
    int low = head == Long.MIN_VALUE ? 0 : ByteArrays.floor(heads, high, head - 1) + 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (compareSeparator(middle, key) <= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  /** The child for the keys just below this one; without one, the last. */
  int childBelow(byte @Nullable [] key) {
    if (key == null) {
      return size() - 1;
    }
    int index = childFor(key);
    return index > 0 && compareSeparator(index, key) == 0 ? index - 1 : index;
  }
}
