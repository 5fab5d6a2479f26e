package io.packtree.internal.kafka.keyvalue;

import io.packtree.internal.engine.entry.StampedValues;
import io.packtree.internal.kafka.clock.ExpiryClock;
import io.packtree.internal.kafka.open.OpenStore;
import io.packtree.internal.kafka.spec.StoreSpec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.jspecify.annotations.Nullable;

/**
 * A key-value store whose entries expire. Each stored value begins with its timestamp. Reads pass
 * over those that the {@link ExpiryClock} has left behind, and the background drops them.
 */
abstract sealed class ExpiringStore extends PackTreeKeyValueStore {
  private static final long NO_TIME = -1;

  /** Streams puts the timestamp in front of each value. */
  static final class Timestamped extends ExpiringStore implements TimestampedBytesStore {
    Timestamped(StoreSpec spec) {
      super(spec, 0);
    }
  }

  /** The store does that itself, with the timestamp that the changelog gets. */
  static final class Plain extends ExpiringStore {
    Plain(StoreSpec spec) {
      super(spec, Long.BYTES);
    }

    @Override
    public void put(Bytes key, byte @Nullable [] value) {
      super.put(key, StampedValues.prepend(clockOf(opened()).writeTimeMs(), value));
    }

    /** Only this internal kind of callback is given the timestamps of plain values. */
    @Override
    protected StateRestoreCallback prepareToRestore(OpenStore store) {
      return (RecordBatchingStateRestoreCallback) this::restoreRecords;
    }

    private void restoreRecords(Collection<ConsumerRecord<byte[], byte[]>> records) {
      List<KeyValue<byte[], byte[]>> entries = new ArrayList<>(records.size());
      for (ConsumerRecord<byte[], byte[]> record : records) {
        entries.add(
            KeyValue.pair(record.key(), StampedValues.prepend(record.timestamp(), record.value())));
      }
      restoreBatch(entries);
    }
  }

  private ExpiringStore(StoreSpec spec, int ownBytes) {
    super(spec, ownBytes);
  }

  private static ExpiryClock clockOf(OpenStore store) {
    return Objects.requireNonNull(store.expiry());
  }

  private static long timeOf(byte @Nullable [] stamped) {
    return stamped == null ? NO_TIME : StampedValues.timeIn(stamped, 0, stamped.length);
  }

  @Override
  public void put(Bytes key, byte @Nullable [] stamped) {
    ExpiryClock clock = clockOf(opened());
    try {
      clock.beforeWrite(timeOf(stamped));
    } catch (RuntimeException e) {
      throw failure(e);
    }
    super.put(key, stamped);
    try {
      clock.afterWrite(timeOf(stamped));
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  @Override
  public final byte @Nullable [] get(Bytes key) {
    return reader.get(key);
  }

  @Override
  public final byte @Nullable [] delete(Bytes key) {
    byte[] old = get(key);
    // An expired entry goes too, so that the store agrees with its changelog.
    put(key, null);
    return old;
  }

  @Override
  protected final void restore(OpenStore store, Collection<KeyValue<byte[], byte[]>> records) {
    long[] timesMs = records.stream().mapToLong(record -> timeOf(record.value)).toArray();
    clockOf(store).beforeRestore(timesMs);
    super.restore(store, records);
    clockOf(store).afterRestore(timesMs);
  }
}
