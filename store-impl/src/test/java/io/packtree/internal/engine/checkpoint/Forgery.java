package io.packtree.internal.engine.checkpoint;

import io.packtree.internal.engine.cache.Page;
import io.packtree.internal.engine.cache.PageContent;
import io.packtree.internal.engine.file.Disk;
import io.packtree.internal.engine.file.Extent;
import io.packtree.internal.engine.file.Header;
import io.packtree.internal.engine.file.SpaceMap;
import io.packtree.internal.engine.file.StoreFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** Changes a closed store's file, and makes every checksum above the change fit again. */
public final class Forgery implements AutoCloseable {
  /** What can be changed. */
  public enum Target {
    HEADER,
    MANIFEST,
    SPACE_MAP,
    ROOT_LIST,
    /** A page that has children. */
    BRANCH,
    /** A page that has none, or a dictionary. */
    LEAF
  }

  private final Disk.File file;
  private final Header header;
  private final Manifest manifest;

  public Forgery(Disk disk) throws IOException {
    file = disk.open(StoreFile.NAME);
    header = Header.decode(read(new Extent(0, Header.BYTES, 0)));
    manifest =
        Manifest.decode(header.version(), read(header.manifest()), header.manifest().length());
  }

  /** A few bits, bytes or stretches, often near the start, where lengths and counts are. */
  public static void mutate(byte[] bytes, SplittableRandom random) {
    for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
      int at = random.nextInt(random.nextInt(3) == 0 ? Math.min(24, bytes.length) : bytes.length);
      int end = Math.min(bytes.length, at + 1 + random.nextInt(9));
      switch (random.nextInt(5)) {
        case 0 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
        case 1 -> bytes[at] = (byte) random.nextInt();
        case 2 -> bytes[at] += (byte) (random.nextBoolean() ? 1 : -1);
        case 3 -> Arrays.fill(bytes, at, end, (byte) (random.nextBoolean() ? 0 : 0xFF));
        default -> System.arraycopy(bytes, random.nextInt(at + 1), bytes, at, end - at);
      }
    }
  }

  public void mutate(Target target, PageContent.Decoder decoder, SplittableRandom random)
      throws IOException {
    Consumer<byte[]> mutation = bytes -> mutate(bytes, random);
    if (target == Target.HEADER) {
      changeHeader(mutation);
      return;
    }
    List<Extent> path = new ArrayList<>(List.of(header.manifest()));
    if (target == Target.SPACE_MAP) {
      path.add(manifest.spaceMap());
    } else if (target != Target.MANIFEST) {
      path.add(manifest.rootList());
      List<Page> pages = target == Target.ROOT_LIST ? List.of() : roots().pages();
      while (!pages.isEmpty()) {
        Extent extent = pages.get(random.nextInt(pages.size())).storedExtent();
        path.add(extent);
        byte[] padded = Arrays.copyOf(read(extent), extent.length() + PageContent.PADDING);
        pages = decoder.parse(padded, extent.length()).children();
      }
      if (target == Target.BRANCH && path.size() > 3) {
        path = path.subList(0, random.nextInt(3, path.size()));
      }
    }
    change(path, mutation);
  }

  /** Changes the last extent of a path from the manifest down. */
  private void change(List<Extent> path, Consumer<byte[]> change) throws IOException {
    Extent extent = path.get(path.size() - 1);
    byte[] bytes = read(extent);
    change.accept(bytes);
    file.write(extent.address(), bytes, bytes.length);
    int checksum = Extent.checksum(bytes, bytes.length);
    Consumer<byte[]> repoint =
        parent -> {
          ByteBuffer words = ByteBuffer.wrap(parent).order(ByteOrder.LITTLE_ENDIAN);
          for (int at = 0; at + Integer.BYTES <= parent.length; at++) {
            if (words.getInt(at) == extent.checksum()) {
              words.putInt(at, checksum);
            }
          }
        };
    if (path.size() == 1) {
      changeHeader(repoint);
    } else {
      change(path.subList(0, path.size() - 1), repoint);
    }
  }

  private void changeHeader(Consumer<byte[]> change) throws IOException {
    byte[] bytes = header.encode();
    change.accept(bytes);
    int checksumAt = Header.BYTES - Integer.BYTES;
    ByteBuffer.wrap(bytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(checksumAt, Extent.checksum(bytes, checksumAt));
    writeHeader(bytes);
  }

  private void writeHeader(byte[] bytes) throws IOException {
    file.write(0, bytes, bytes.length);
    file.write(Header.SLOT_BYTES, bytes, bytes.length);
  }

  /** A later version may keep anything where this one has its sequence number. */
  public void claimNextVersion() throws IOException {
    writeHeader(new Header(Header.VERSION + 1, -1, false, null).encode());
  }

  public void changeMetadata(Consumer<byte[]> change) throws IOException {
    change.accept(manifest.commit().metadata());
    append(manifest);
  }

  public void ageBy(long ms) throws IOException {
    Commit commit = manifest.commit();
    append(with(manifest.rootList(), new Commit(commit.metadata(), commit.timeMs() - ms)));
  }

  public void miscountNewestRoot(long entries) throws IOException {
    Roots roots = roots();
    Root newest = roots.trees().remove(roots.trees().size() - 1);
    roots
        .trees()
        .add(
            new Root(
                newest.page(), entries, newest.filter(), newest.dictionaries(), newest.notes()));
    append(with(append(roots.encode()), manifest.commit()));
  }

  /** Clears the last word of the main tree's root, which is the end of a filter if it has one. */
  public void clearEndOfLastFilter() throws IOException {
    change(
        List.of(
            header.manifest(), manifest.rootList(), roots().trees().get(0).page().storedExtent()),
        branch -> Arrays.fill(branch, branch.length - Long.BYTES, branch.length, (byte) 0));
  }

  private Roots roots() throws IOException {
    return Roots.decode(read(manifest.rootList()), manifest.rootList().length());
  }

  private Manifest with(Extent rootList, Commit commit) {
    return new Manifest(
        manifest.epoch(),
        manifest.minimumFileSize(),
        manifest.spaceMap(),
        manifest.totals(),
        rootList,
        List.of(),
        commit);
  }

  /** Marks all up to the address as used, so that new pages lie beyond it. The file is sparse. */
  public void fillUpTo(long address) throws IOException {
    SpaceMap space = new SpaceMap();
    for (long at = Header.RESERVED_BYTES; at < address; at += 1 << 28) {
      space.claim(new Extent(at, (int) Math.min(1 << 28, address - at), 0));
    }
    file.truncate(address);
    append(
        new Manifest(
            manifest.epoch(),
            address,
            append(space.encode()),
            manifest.totals(),
            append(read(manifest.rootList())),
            List.of(),
            manifest.commit()));
  }

  private void append(Manifest forged) throws IOException {
    writeHeader(header.next(header.closedCleanly(), append(forged.encode())).encode());
  }

  private Extent append(byte[] record) throws IOException {
    long address = (long) SpaceMap.unitsFor(file.size()) * SpaceMap.UNIT_BYTES;
    file.write(address, record, record.length);
    return new Extent(address, record.length, Extent.checksum(record, record.length));
  }

  private byte[] read(Extent extent) throws IOException {
    byte[] bytes = new byte[extent.length()];
    file.read(extent.address(), bytes, bytes.length);
    return bytes;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
