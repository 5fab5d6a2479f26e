package io.packtree.internal.kafka.directory;

import java.io.File;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.internals.AbstractProcessorContext;
import org.apache.kafka.streams.processor.internals.ProcessorContextImpl;
import org.apache.kafka.streams.processor.internals.ProcessorStateManager;
import org.apache.kafka.streams.processor.internals.StreamTask;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The private fields of Streams that a store needs in order to lose nothing. They are the same from
 * Kafka 3.9 to 4.4. Every caller copes without them.
 */
@SuppressWarnings("unchecked")
public final class StreamsInternals {
  private static final Logger LOG = LoggerFactory.getLogger(StreamsInternals.class);
  private static final String OFFSET_KEEPER = "LegacyCheckpointingStateStore";

  /**
   * What Streams knows of a task store's changelog.
   *
   * @param offset of the last record that the store has
   * @param endOffset of the changelog's last record, as of the last restored batch
   * @param isCorrupted whether Streams has given up the offset, and will open the store without one
   */
  public record ChangelogState(
      @Nullable Long offset, @Nullable Long endOffset, boolean isCorrupted) {}

  private interface Access<T> {
    @Nullable T get() throws ReflectiveOperationException;
  }

  private StreamsInternals() {}

  /** The partitions that a task reads, or none if they cannot be told. */
  static Collection<TopicPartition> inputs(StoreSite site) {
    Collection<TopicPartition> inputs =
        attempt(() -> (Collection<TopicPartition>) read(manager(site), "sourcePartitions"));
    return inputs == null ? List.of() : inputs;
  }

  /** The offsets that Streams before 4.3 reads for global stores before it opens them. */
  static @Nullable Map<TopicPartition, Long> globalOffsets(StoreSite site) {
    return attempt(() -> (Map<TopicPartition, Long>) read(manager(site), "checkpointFileCache"));
  }

  /** From 4.3: whether Streams has wrapped the store, since a wrapper hides that it has offsets. */
  public static boolean keepsOffsetsFor(StateStore root) {
    return root.getClass().getSimpleName().equals(OFFSET_KEEPER);
  }

  /** The offsets that Streams has read for such a store before it opens it. */
  static @Nullable Map<TopicPartition, Long> offsetsKeptFor(StateStore root) {
    return attempt(() -> (Map<TopicPartition, Long>) read(root, "offsets"));
  }

  /** Replaces the object through which Streams reaches the task's directory. */
  static void setTaskDirectory(StoreSite site, File directory) {
    attempt(
        () -> {
          Object manager = manager(site);
          if (manager != null) {
            field(manager.getClass(), "baseDir").set(manager, directory);
          }
          return directory;
        });
  }

  /** Null for a standby. */
  public static @Nullable StreamTask activeTask(StoreSite site) {
    return site.context() instanceof ProcessorContextImpl context
        ? attempt(() -> (StreamTask) field(ProcessorContextImpl.class, "streamTask").get(context))
        : null;
  }

  public static @Nullable Consumer<?, ?> consumerOf(StreamTask task) {
    return attempt(() -> (Consumer<?, ?>) field(StreamTask.class, "mainConsumer").get(task));
  }

  /** For a global store, whether its restore is over. */
  public static boolean hasStarted(StoreSite site) {
    return site.context() instanceof AbstractProcessorContext<?, ?> context
        && Boolean.TRUE.equals(
            attempt(() -> field(AbstractProcessorContext.class, "initialized").get(context)));
  }

  /** For the thread that has the task. */
  public static @Nullable ChangelogState changelogState(StoreSite site) {
    return attempt(
        () -> {
          TopicPartition log = site.changelogPartition();
          if (log == null || !(manager(site) instanceof ProcessorStateManager manager)) {
            return null;
          }
          Object store =
              method(ProcessorStateManager.class, "storeMetadata", TopicPartition.class)
                  .invoke(manager, log);
          return new ChangelogState(
              (Long) read(store, "offset"),
              (Long) read(store, "endOffset"),
              Boolean.TRUE.equals(read(store, "corrupted")));
        });
  }

  private static @Nullable Object manager(StoreSite site) throws ReflectiveOperationException {
    return site.context() instanceof AbstractProcessorContext<?, ?> runtime
        ? method(AbstractProcessorContext.class, "stateManager").invoke(runtime)
        : null;
  }

  private static @Nullable Object read(@Nullable Object owner, String name)
      throws ReflectiveOperationException {
    return owner == null ? null : field(owner.getClass(), name).get(owner);
  }

  private static Field field(Class<?> type, String name) throws NoSuchFieldException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  private static Method method(Class<?> type, String name, Class<?>... parameters)
      throws NoSuchMethodException {
    Method method = type.getDeclaredMethod(name, parameters);
    method.setAccessible(true);
    return method;
  }

  private static <T> @Nullable T attempt(Access<T> access) {
    try {
      return access.get();
    } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
      LOG.debug("Cannot reach a field of this version of Streams.", e);
      return null;
    }
  }
}
