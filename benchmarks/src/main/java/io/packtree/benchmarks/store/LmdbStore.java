package io.packtree.benchmarks.store;

import java.io.File;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.lmdbjava.Cursor;
import org.lmdbjava.Dbi;
import org.lmdbjava.DbiFlags;
import org.lmdbjava.Env;
import org.lmdbjava.EnvFlags;
import org.lmdbjava.Txn;

/**
 * As much of a store over LMDB as the benchmarks use, set up for speed: a writable map, one write
 * transaction from commit to commit, and no sync until the close. Its memory has no limit.
 */
@SuppressWarnings("NullAway.Init") // Set in init.
final class LmdbStore implements KeyValueStore<Bytes, byte[]> {
  private final String name;
  private final ByteBuffer keyBuffer = ByteBuffer.allocateDirect(511);
  private final ByteBuffer valueBuffer = ByteBuffer.allocateDirect(4096);
  private Env<ByteBuffer> env;
  private Dbi<ByteBuffer> table;
  private Txn<ByteBuffer> txn;

  LmdbStore(String name) {
    this.name = name;
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    env =
        Env.create()
            .setMapSize(16L << 30)
            .open(
                new File(context.stateDir(), name),
                EnvFlags.MDB_NOSUBDIR,
                EnvFlags.MDB_NOSYNC,
                EnvFlags.MDB_WRITEMAP);
    table = env.openDbi(name, DbiFlags.MDB_CREATE);
    txn = env.txnWrite();
    context.register(root, (key, value) -> put(Bytes.wrap(key), value));
  }

  private ByteBuffer direct(Bytes key) {
    return keyBuffer.clear().put(key.get()).flip();
  }

  private static byte[] copy(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    return bytes;
  }

  @Override
  public byte @Nullable [] get(Bytes key) {
    ByteBuffer value = table.get(txn, direct(key));
    return value == null ? null : copy(value);
  }

  @Override
  public void put(Bytes key, byte[] value) {
    table.put(txn, direct(key), valueBuffer.clear().put(value).flip());
  }

  @Override
  public byte @Nullable [] delete(Bytes key) {
    byte[] old = get(key);
    table.delete(txn, direct(key));
    return old;
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> all() {
    Cursor<ByteBuffer> cursor = table.openCursor(txn);
    return new KeyValueIterator<>() {
      private boolean more = cursor.first();

      @Override
      public boolean hasNext() {
        return more;
      }

      @Override
      public KeyValue<Bytes, byte[]> next() {
        KeyValue<Bytes, byte[]> entry =
            KeyValue.pair(Bytes.wrap(copy(cursor.key())), copy(cursor.val()));
        more = cursor.next();
        return entry;
      }

      @Override
      public Bytes peekNextKey() {
        return Bytes.wrap(copy(cursor.key()));
      }

      @Override
      public void close() {
        cursor.close();
      }
    };
  }

  @Override
  public void commit(Map<TopicPartition, Long> offsets) {
    txn.commit();
    txn.close();
    txn = env.txnWrite();
  }

  @Override
  public void close() {
    txn.commit();
    txn.close();
    env.sync(true);
    env.close();
  }

  @Override
  public long approximateNumEntries() {
    return table.stat(txn).entries;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean persistent() {
    return true;
  }

  @Override
  public boolean isOpen() {
    return !env.isClosed();
  }

  @Override
  public byte[] putIfAbsent(Bytes key, byte[] value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void putAll(List<KeyValue<Bytes, byte[]>> entries) {
    throw new UnsupportedOperationException();
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> range(Bytes from, Bytes to) {
    throw new UnsupportedOperationException();
  }
}
