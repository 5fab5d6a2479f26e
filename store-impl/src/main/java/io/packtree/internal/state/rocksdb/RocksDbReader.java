package io.packtree.internal.state.rocksdb;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.rocksdb.AbstractNativeReference;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;

/**
 * One of RocksDB's databases, opened so that no file changes. It uses only what the rocksdbjni of
 * every Kafka from 3.9 on has, and loads only after {@link RocksDbLibrary#require}.
 */
final class RocksDbReader implements AutoCloseable {
  private static final int MAX_OPEN_FILES = 256;
  private static final int READ_AHEAD_BYTES = 1 << 20;

  interface Visitor {
    void visit(byte[] key, byte[] value) throws UnreadableException;
  }

  private final Path directory;
  private final Deque<AbstractNativeReference> nativeObjects = new ArrayDeque<>();
  private final List<String> families = new ArrayList<>();
  private final List<RocksIterator> iterators = new ArrayList<>();

  RocksDbReader(Path directory) throws UnreadableException {
    this.directory = directory;
    try {
      open();
    } catch (RocksDBException e) {
      close();
      throw unreadable(e);
    }
  }

  private void open() throws RocksDBException {
    ColumnFamilyOptions defaults = own(new ColumnFamilyOptions());
    List<ColumnFamilyDescriptor> descriptors = new ArrayList<>();
    for (byte[] name : RocksDB.listColumnFamilies(own(new Options()), directory.toString())) {
      families.add(new String(name, UTF_8));
      descriptors.add(new ColumnFamilyDescriptor(name, defaults));
    }
    if (descriptors.isEmpty()) {
      throw new RocksDBException("its manifest is damaged");
    }
    DBOptions options = own(new DBOptions()).setMaxOpenFiles(MAX_OPEN_FILES);
    List<ColumnFamilyHandle> handles = new ArrayList<>();
    RocksDB db = own(RocksDB.openReadOnly(options, directory.toString(), descriptors, handles));
    ReadOptions once = own(new ReadOptions()).setFillCache(false);
    once.setReadaheadSize(READ_AHEAD_BYTES);
    for (ColumnFamilyHandle handle : handles) {
      iterators.add(own(db.newIterator(own(handle), once)));
    }
  }

  private <T extends AbstractNativeReference> T own(T object) {
    nativeObjects.push(object);
    return object;
  }

  /** The column families that have entries. */
  List<String> families() throws UnreadableException {
    List<String> filled = new ArrayList<>();
    for (int i = 0; i < families.size(); i++) {
      iterators.get(i).seekToFirst();
      if (hasEntry(iterators.get(i))) {
        filled.add(families.get(i));
      }
    }
    return filled;
  }

  /** In the order of the keys. */
  void scan(String family, Visitor visitor) throws UnreadableException {
    RocksIterator entries = iterators.get(families.indexOf(family));
    for (entries.seekToFirst(); hasEntry(entries); entries.next()) {
      visitor.visit(entries.key(), entries.value());
    }
  }

  /** An iterator that meets damage just ends, and only its status tells. */
  private boolean hasEntry(RocksIterator entries) throws UnreadableException {
    if (entries.isValid()) {
      return true;
    }
    try {
      entries.status();
      return false;
    } catch (RocksDBException e) {
      throw unreadable(e);
    }
  }

  private UnreadableException unreadable(RocksDBException cause) {
    return new UnreadableException(
        "RocksDB cannot read %s (%s)".formatted(directory, cause.getMessage()), cause);
  }

  @Override
  public void close() {
    while (!nativeObjects.isEmpty()) {
      nativeObjects.pop().close();
    }
  }
}
