package io.packtree.internal.kafka.store;

import io.packtree.codecs.Kernel;
import io.packtree.internal.engine.aggregate.Subject;
import io.packtree.internal.engine.cache.MemoryBudget;
import io.packtree.internal.engine.database.Statistics;
import io.packtree.internal.engine.entry.Envelope;
import io.packtree.internal.engine.file.ClosedException;
import io.packtree.internal.kafka.directory.StoreSite;
import io.packtree.internal.kafka.directory.WipeGuard;
import io.packtree.internal.kafka.open.OpenStore;
import io.packtree.internal.kafka.open.ReadView;
import io.packtree.internal.kafka.rocksdb.WayBack;
import io.packtree.internal.kafka.spec.KafkaVersion;
import io.packtree.internal.kafka.spec.StoreSpec;
import io.packtree.internal.kafka.takeover.Takeover;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.processor.BatchingStateRestoreCallback;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The life cycle that every kind of store shares. One object may be opened again and again. */
public abstract class AbstractStore implements StateStore {
  private static final Logger LOG = LoggerFactory.getLogger(AbstractStore.class);
  private static final AtomicBoolean KERNEL_IS_SET_UP = new AtomicBoolean();

  private final StoreSpec spec;
  private volatile @Nullable OpenStore open;
  private volatile @Nullable StoreMetrics metrics;
  private volatile Position positionWhileClosed = Position.emptyPosition();

  protected AbstractStore(StoreSpec spec) {
    this.spec = spec;
  }

  /** Applies changelog records: unsorted, with repeats, and with null values for deletions. */
  protected abstract void restore(OpenStore store, Collection<KeyValue<byte[], byte[]>> records);

  /**
   * Begins an IQv2 query while no write can happen, by reading a value or taking a snapshot.
   * Returns the rest of the work, which runs beside the writer, or null for a query of an unknown
   * type.
   */
  protected abstract @Nullable Supplier<QueryResult<?>> beginQuery(Query<?> query, ReadView view);

  /** Begins an aggregate in the same way, if the store has them. The caller closes the snapshot. */
  protected @Nullable Subject subjectOf(ReadView view) {
    return null;
  }

  public static byte[] bytesOf(Bytes key) {
    return Objects.requireNonNull(key, "key cannot be null").get();
  }

  protected final Envelope envelope() {
    return spec.layout().envelope(spec.format());
  }

  @Override
  public final String name() {
    return spec.name();
  }

  @Override
  public boolean persistent() {
    return true;
  }

  @Override
  @SuppressWarnings("deprecation")
  public final boolean managesOffsets() {
    return true;
  }

  @Override
  public final boolean isOpen() {
    return open != null;
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    if (KERNEL_IS_SET_UP.compareAndSet(false, true)) {
      LOG.info("{}", Kernel.explanation());
      Kernel.warmUpOn(new KernelWarmUp());
    }
    // Streams does not close a store whose task failed between our init and its own bookkeeping.
    close();
    StoreSite site = StoreSite.of(spec, context);
    try {
      openAt(site, root);
      metrics = StoreMetrics.register(context, name(), opened().database());
      context.register(root, prepareToRestore(opened()));
      finishOpening(opened());
    } catch (IOException | RuntimeException e) {
      abandonOpening(site);
      RuntimeException failure = failure(e);
      // For this type of exception, and no other, Streams deletes all global stores.
      throw site.isGlobal() && site.exactlyOnce() && failure instanceof ProcessorStateException
          ? new StreamsException(failure.getMessage(), failure)
          : failure;
    } catch (Error e) {
      abandonOpening(site);
      throw e;
    }
  }

  /**
   * Comes before Streams knows of the store. A global one is restored before {@code init} returns.
   */
  protected StateRestoreCallback prepareToRestore(OpenStore store) {
    return (BatchingStateRestoreCallback) this::restoreBatch;
  }

  /** The last step of {@code init}. A failure in it costs no file, as in any other. */
  protected void finishOpening(OpenStore store) {}

  private void openAt(StoreSite site, StateStore root) throws IOException {
    WipeGuard.beforeOpening(site);
    Takeover.runIfDue(site, this::restore);
    open = new OpenStore(site);
    opened().announceOffsets(root);
    WayBack.afterOpening(site);
    LOG.info(
        "Opened PackTree store {} ({}) in {}. All stores share a cache of {} MiB.",
        name(),
        spec.kind(),
        site.directory(),
        MemoryBudget.SHARED.limitBytes() >> 20);
  }

  private void abandonOpening(StoreSite site) {
    WipeGuard.afterFailedOpening(site);
    close();
  }

  protected final void restoreBatch(Collection<KeyValue<byte[], byte[]>> records) {
    try {
      if (!records.isEmpty()) {
        opened().beforeRestore();
        restore(opened(), records);
      }
    } catch (IOException | RuntimeException e) {
      throw failure(e);
    }
  }

  @Override
  public final void commit(Map<TopicPartition, Long> changelogOffsets) {
    OpenStore store = open;
    try {
      if (store != null) {
        store.commit(changelogOffsets);
      }
    } catch (IOException | RuntimeException e) {
      throw failure(e);
    }
  }

  @Override
  @SuppressWarnings("deprecation") // The only call that versions before 4.3 make.
  public final void flush() {
    OpenStore store = open;
    try {
      if (store != null) {
        store.flush();
      }
    } catch (IOException | RuntimeException e) {
      throw failure(e);
    }
  }

  @Override
  public final @Nullable Long committedOffset(TopicPartition partition) {
    return opened().committedOffset(partition);
  }

  @Override
  public final long approximateNumUncommittedBytes() {
    OpenStore store = open;
    return store == null ? 0 : store.uncommittedBytes();
  }

  @Override
  public final Position getPosition() {
    OpenStore store = open;
    try {
      return store == null ? positionWhileClosed : store.position();
    } catch (ClosedException e) {
      return positionWhileClosed;
    }
  }

  @Override
  public final <R> QueryResult<R> query(Query<R> query, PositionBound bound, QueryConfig config) {
    try {
      IsolationLevel level =
          KafkaVersion.AT_LEAST_4_4 ? config.getIsolationLevel() : IsolationLevel.READ_UNCOMMITTED;
      return new QueryRunner(this, view(level)).run(query, bound, config);
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  @Override
  public final synchronized void close() {
    OpenStore store = open;
    if (store == null) {
      return;
    }
    positionWhileClosed = store.position();
    open = null;
    StoreMetrics registered = metrics;
    metrics = null;
    try (store) {
      if (registered != null) {
        registered.remove();
      }
    } catch (IOException | RuntimeException e) {
      WipeGuard.expectWipe(store.site());
      throw failure(e);
    }
    WayBack.afterClosing(store.site());
  }

  /** For tests. */
  public final Statistics statistics() {
    return opened().database().statistics();
  }

  public final OpenStore opened() {
    OpenStore store = open;
    if (store == null) {
      throw new InvalidStateStoreException("Store " + name() + " is closed");
    }
    return store;
  }

  public final ReadView view(IsolationLevel level) {
    OpenStore store = opened();
    return new ReadView(store, level == IsolationLevel.READ_COMMITTED && store.isTransactional());
  }

  /** Every exception of the store's passes through here on its way to Streams. */
  public final RuntimeException failure(Exception cause) {
    OpenStore store = open;
    if (store != null) {
      WipeGuard.expectWipe(store.site());
    }
    return Failures.translate(name(), cause);
  }
}
