package io.packtree.internal.tree;

import static io.packtree.internal.storage.MalformedException.require;

import io.packtree.internal.leaf.Octets;
import io.packtree.internal.storage.ByteReader;
import io.packtree.internal.storage.ByteWriter;
import io.packtree.internal.storage.Page;
import io.packtree.internal.storage.PageContent;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An inner page. Child {@code i} has the keys from separator {@code i - 1} up to but without
 * separator {@code i}. Only a child can be replaced in place; a change of shape makes a new branch.
 */
final class Branch implements PageContent {
  static final byte KIND = 2;
  static final int FEWEST_TO_SPLIT = 8;

  private static final int MAX_LEVEL = 40;
  private static final int MAX_SEPARATOR_BYTES = 16 << 10;

  /** A child's handle, its slots in our three arrays, and the header of a separator. */
  private static final int HEAP_BYTES_PER_CHILD = 56 + 32 + 16 + 20;

  /** 1 if the children are leaves. */
  private final int level;

  private final Page[] children;
  private final byte[][] separators;
  private final int separatorBytes;

  // Most comparisons need only these: the 8 bytes of each separator after what all of them share.
  private final int prefixLength;
  private final long[] heads;

  Branch(int level, List<Page> children, List<byte[]> separators) {
    this.level = level;
    this.children = children.toArray(new Page[0]);
    this.separators = separators.toArray(new byte[0][]);
    int total = 0;
    int longest = 0;
    for (byte[] separator : separators) {
      total += separator.length;
      longest = Math.max(longest, separator.length);
    }
    separatorBytes = total;
    prefixLength =
        longest <= Long.BYTES
            ? 0
            : sharedLength(separators.get(0), separators.get(separators.size() - 1));
    heads = new long[separators.size()];
    Arrays.setAll(heads, i -> head(this.separators[i]));
  }

  private Branch(Branch original) {
    level = original.level;
    children = original.children.clone();
    separators = original.separators;
    separatorBytes = original.separatorBytes;
    prefixLength = original.prefixLength;
    heads = original.heads;
  }

  static int sharedLength(byte[] a, byte[] b) {
    return Octets.sharedLength(a, 0, a.length, b, 0, b.length);
  }

  static int levelOf(PageContent content) {
    return content instanceof Branch branch ? branch.level : 0;
  }

  static Branch decode(byte[] bytes, int length) {
    ByteReader in = new ByteReader(bytes, length);
    in.u8();
    int level = in.u8();
    int size = in.count();
    require(level >= 1 && level <= MAX_LEVEL && size >= 2, "a branch has an impossible shape");
    List<Page> children = new ArrayList<>();
    List<byte[]> separators = new ArrayList<>();
    children.add(Page.readFrom(in));
    for (int i = 1; i < size; i++) {
      byte[] separator = in.bytes();
      require(
          i == 1 || Octets.compare(separators.get(i - 2), separator) < 0,
          "a branch is out of order");
      separators.add(separator);
      children.add(Page.readFrom(in));
    }
    in.expectEnd();
    return new Branch(level, children, separators);
  }

  @Override
  public ByteBuffer encode() {
    ByteWriter out = new ByteWriter().u8(KIND).u8(level).varint(children.length);
    children[0].writeTo(out);
    for (int i = 1; i < children.length; i++) {
      children[i].writeTo(out.bytes(separators[i - 1]));
    }
    return ByteBuffer.wrap(out.toArray());
  }

  @Override
  public int heapBytes() {
    return HEAP_BYTES_PER_CHILD * (children.length + 1) + separatorBytes;
  }

  @Override
  public List<Page> children() {
    return Arrays.asList(children);
  }

  @Override
  public Branch copy() {
    return new Branch(this);
  }

  int level() {
    return level;
  }

  int size() {
    return children.length;
  }

  Page child(int index) {
    return children[index];
  }

  void setChild(int index, Page child) {
    children[index] = child;
  }

  byte[] separator(int index) {
    return separators[index];
  }

  private long head(byte[] key) {
    return Octets.head(key, prefixLength, key.length - prefixLength);
  }

  int childFor(byte[] key) {
    if (prefixLength > 0) {
      int order =
          Octets.compare(
              key, 0, Math.min(key.length, prefixLength), separators[0], 0, prefixLength);
      if (order != 0) {
        return order < 0 ? 0 : separators.length;
      }
    }
    long head = head(key);
    int high = Octets.floor(heads, heads.length, head) + 1;
    if (high == 0 || heads[high - 1] != head) {
      return high;
    }
    int low = head == Long.MIN_VALUE ? 0 : Octets.floor(heads, high, head - 1) + 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (Octets.compare(separators[middle], key) <= 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  boolean isFull(int maxChildren) {
    return isFull(size(), separatorBytes, maxChildren);
  }

  private static boolean isFull(int size, int separatorBytes, int maxChildren) {
    return size >= maxChildren || (size >= FEWEST_TO_SPLIT && separatorBytes > MAX_SEPARATOR_BYTES);
  }

  boolean fitsWith(byte[] separator, Branch other, int maxChildren) {
    return !isFull(
        size() + other.size(),
        separatorBytes + separator.length + other.separatorBytes,
        maxChildren);
  }

  boolean canSpareChild() {
    return size() > 2;
  }

  boolean isSparse(int maxChildren) {
    return !canSpareChild() || size() < maxChildren / 8;
  }

  /** With a new child after the one at {@code index}. */
  Branch inserting(int index, byte[] separator, Page child) {
    List<Page> newChildren = new ArrayList<>(children());
    List<byte[]> newSeparators = new ArrayList<>(Arrays.asList(separators));
    newChildren.add(index + 1, child);
    newSeparators.add(index, separator);
    return new Branch(level, newChildren, newSeparators);
  }

  /** Without a child, whose keys go to its neighbour {@code heir}. */
  Branch removing(int gone, int heir) {
    List<Page> newChildren = new ArrayList<>(children());
    List<byte[]> newSeparators = new ArrayList<>(Arrays.asList(separators));
    newChildren.remove(gone);
    newSeparators.remove(Math.min(gone, heir));
    return new Branch(level, newChildren, newSeparators);
  }

  /** The children from {@code from} up to but without {@code to}. */
  Branch slice(int from, int to) {
    return new Branch(
        level, children().subList(from, to), Arrays.asList(separators).subList(from, to - 1));
  }

  Branch followedBy(byte[] separator, Branch right) {
    List<Page> newChildren = new ArrayList<>(children());
    List<byte[]> newSeparators = new ArrayList<>(Arrays.asList(separators));
    newChildren.addAll(right.children());
    newSeparators.add(separator);
    newSeparators.addAll(Arrays.asList(right.separators));
    return new Branch(level, newChildren, newSeparators);
  }
}
