package io.packtree.internal.kafka.takeover;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.packtree.internal.kafka.rocksdb.UnreadableException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rocksdb.AbstractNativeReference;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.ConfigOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.Options;
import org.rocksdb.OptionsUtil;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One of RocksDB's databases, opened with the options that it saved and so that no file changes. It
 * uses only what the rocksdbjni of every Kafka from 3.9 on has, and loads only after {@link
 * RocksDbLibrary#require}.
 */
final class RocksDbReader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RocksDbReader.class);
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
    DBOptions options = own(new DBOptions());
    Map<String, ColumnFamilyOptions> saved = loadSavedOptions(options);
    options.setMaxOpenFiles(MAX_OPEN_FILES).setParanoidChecks(true);
    // Streams writes no write-ahead log, and the directories that were set may be gone.
    options.setWalDir("").setDbLogDir("");

    ColumnFamilyOptions defaults = own(new ColumnFamilyOptions());
    List<ColumnFamilyDescriptor> descriptors = new ArrayList<>();
    for (byte[] name : RocksDB.listColumnFamilies(own(new Options()), directory.toString())) {
      String family = new String(name, UTF_8);
      families.add(family);
      descriptors.add(new ColumnFamilyDescriptor(name, saved.getOrDefault(family, defaults)));
    }
    if (descriptors.isEmpty()) {
      throw new RocksDBException("its manifest is damaged");
    }
    List<ColumnFamilyHandle> handles = new ArrayList<>();
    RocksDB db = own(RocksDB.openReadOnly(options, directory.toString(), descriptors, handles));
    ReadOptions once = own(new ReadOptions()).setFillCache(false);
    once.setReadaheadSize(READ_AHEAD_BYTES).setTotalOrderSeek(true);
    for (ColumnFamilyHandle handle : handles) {
      iterators.add(own(db.newIterator(own(handle), once)));
    }
  }

  /**
   * What cannot be loaded, such as a comparator written in Java, keeps its default. RocksDB checks
   * the comparator, the levels and the kind of table against its files, and fails if they differ.
   */
  private Map<String, ColumnFamilyOptions> loadSavedOptions(DBOptions options) {
    ConfigOptions parsing = own(new ConfigOptions()).setIgnoreUnknownOptions(true);
    List<ColumnFamilyDescriptor> loaded = new ArrayList<>();
    try {
      OptionsUtil.loadLatestOptions(parsing, directory.toString(), options, loaded);
    } catch (RocksDBException | IllegalArgumentException e) {
      // The second is for plain tables, which Java cannot describe. It comes after the loading.
      LOG.debug("Cannot load all the options that RocksDB saved in {}.", directory, e);
    }
    Map<String, ColumnFamilyOptions> byFamily = new HashMap<>();
    for (ColumnFamilyDescriptor family : loaded) {
      byFamily.put(new String(family.getName(), UTF_8), own(family.getOptions()));
    }
    return byFamily;
  }

  private <T extends AbstractNativeReference> T own(T object) {
    nativeObjects.push(object);
    return object;
  }

  /** The column families that have rows, but for that of the commit. */
  List<String> families() throws UnreadableException {
    List<String> filled = new ArrayList<>();
    for (int i = 0; i < families.size(); i++) {
      iterators.get(i).seekToFirst();
      if (!families.get(i).equals(RocksDbCommit.FAMILY) && hasEntry(iterators.get(i))) {
        filled.add(families.get(i));
      }
    }
    return filled;
  }

  /** Visits nothing if there is no such family. The order is the comparator's. */
  void scan(String family, Visitor visitor) throws UnreadableException {
    if (families.contains(family)) {
      RocksIterator entries = iterators.get(families.indexOf(family));
      for (entries.seekToFirst(); hasEntry(entries); entries.next()) {
        visitor.visit(entries.key(), entries.value());
      }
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
