package io.packtree.internal.btree;

import static io.packtree.internal.file.MalformedException.require;

import io.packtree.internal.cache.Page;
import io.packtree.internal.cache.PageContent;
import io.packtree.internal.file.ByteReader;
import io.packtree.internal.file.ByteWriter;
import io.packtree.internal.leaf.ByteArrays;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An inner page. Child {@code i} has the keys from separator {@code i - 1} up to but without
 * separator {@code i}. Only a child can be replaced in place; a change of shape makes a new branch.
 */
public final class Branch implements PageContent {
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
    this(level, children.toArray(new Page[0]), separators.toArray(new byte[0][]));
  }

  private Branch(int level, Page[] children, byte[][] separators) {
    this.level = level;
    this.children = children;
    this.separators = separators;
    separatorBytes = Arrays.stream(separators).mapToInt(separator -> separator.length).sum();
    prefixLength = prefixLength(separators, separatorBytes);
    heads = new long[separators.length];
    Arrays.setAll(heads, i -> head(separators[i]));
  }

  private Branch(
      Branch like, Page[] children, byte[][] separators, int separatorBytes, long[] heads) {
    this.level = like.level;
    this.prefixLength = like.prefixLength;
    this.children = children;
    this.separators = separators;
    this.separatorBytes = separatorBytes;
    this.heads = heads;
  }

  /** Short separators fit into their heads whole, which spares each search a look at the prefix. */
  private static int prefixLength(byte[][] separators, int separatorBytes) {
    return separatorBytes <= Long.BYTES * separators.length
        ? 0
        : sharedLength(separators[0], separators[separators.length - 1]);
  }

  static int sharedLength(byte[] a, byte[] b) {
    return ByteArrays.sharedLength(a, 0, a.length, b, 0, b.length);
  }

  public static int levelOf(PageContent content) {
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
          i == 1 || ByteArrays.compare(separators.get(i - 2), separator) < 0,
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
    return new Branch(this, children.clone(), separators, separatorBytes, heads);
  }

  int level() {
    return level;
  }

  public int size() {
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
    return ByteArrays.head(key, prefixLength, key.length - prefixLength);
  }

  int childFor(byte[] key) {
    if (prefixLength > 0) {
      int order =
          ByteArrays.compare(
              key, 0, Math.min(key.length, prefixLength), separators[0], 0, prefixLength);
      if (order != 0) {
        return order < 0 ? 0 : separators.length;
      }
    }
    long head = head(key);
    int high = ByteArrays.floor(heads, heads.length, head) + 1;
    if (high == 0 || heads[high - 1] != head) {
      return high;
    }
    int low = head == Long.MIN_VALUE ? 0 : ByteArrays.floor(heads, high, head - 1) + 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (ByteArrays.compare(separators[middle], key) <= 0) {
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

  /** How many new children, with these separators, it takes to fill the branch; at least one. */
  int roomFor(List<byte[]> more, int maxChildren) {
    int count = 0;
    int bytes = separatorBytes;
    do {
      bytes += more.get(count++).length;
    } while (count < more.size() && !isFull(size() + count, bytes, maxChildren));
    return count;
  }

  /** With new children after the one at {@code index}. */
  Branch inserting(int index, List<byte[]> moreSeparators, List<Page> more) {
    int count = more.size();
    Page[] newChildren = Arrays.copyOf(children, size() + count);
    byte[][] newSeparators = Arrays.copyOf(separators, separators.length + count);
    long[] newHeads = Arrays.copyOf(heads, heads.length + count);
    int following = separators.length - index;
    System.arraycopy(children, index + 1, newChildren, index + 1 + count, following);
    System.arraycopy(separators, index, newSeparators, index + count, following);
    System.arraycopy(heads, index, newHeads, index + count, following);
    int newBytes = separatorBytes;
    for (int i = 0; i < count; i++) {
      byte[] separator = moreSeparators.get(i);
      newChildren[index + 1 + i] = more.get(i);
      newSeparators[index + i] = separator;
      newHeads[index + i] = head(separator);
      newBytes += separator.length;
    }

    return prefixLength(newSeparators, newBytes) == prefixLength
        ? new Branch(this, newChildren, newSeparators, newBytes, newHeads)
        : new Branch(level, newChildren, newSeparators);
  }

  /** Without a child, whose keys go to its neighbour {@code heir}. */
  Branch removing(int gone, int heir) {
    int index = Math.min(gone, heir);
    Page[] newChildren = Arrays.copyOf(children, size() - 1);
    byte[][] newSeparators = Arrays.copyOf(separators, size() - 2);
    long[] newHeads = Arrays.copyOf(heads, size() - 2);
    System.arraycopy(children, gone + 1, newChildren, gone, newChildren.length - gone);
    System.arraycopy(separators, index + 1, newSeparators, index, newHeads.length - index);
    System.arraycopy(heads, index + 1, newHeads, index, newHeads.length - index);
    return new Branch(
        this, newChildren, newSeparators, separatorBytes - separators[index].length, newHeads);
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
