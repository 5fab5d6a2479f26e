package io.packtree.internal.state;

import java.io.File;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.internals.AbstractProcessorContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The three private fields of Streams' state managers that a store needs in order to lose nothing.
 * They are the same from Kafka 3.9 to 4.4. Every caller copes without them.
 */
final class StreamsInternals {
  private static final Logger LOG = LoggerFactory.getLogger(StreamsInternals.class);

  private interface FieldUse<T> {
    @Nullable T apply(Field field, Object manager) throws IllegalAccessException;
  }

  private StreamsInternals() {}

  /** The partitions that a task reads, or none if they cannot be told. */
  @SuppressWarnings("unchecked")
  static Collection<TopicPartition> inputs(StoreSite site) {
    Collection<TopicPartition> inputs =
        use(
            site,
            "sourcePartitions",
            (field, manager) -> (Collection<TopicPartition>) field.get(manager));
    return inputs == null ? List.of() : inputs;
  }

  /** The offsets that Streams before 4.3 reads for global stores before it opens them. */
  @SuppressWarnings("unchecked")
  static @Nullable Map<TopicPartition, Long> globalOffsets(StoreSite site) {
    return use(
        site,
        "checkpointFileCache",
        (field, manager) -> (Map<TopicPartition, Long>) field.get(manager));
  }

  /** Replaces the object through which Streams reaches the task's directory. */
  static void setTaskDirectory(StoreSite site, File directory) {
    use(
        site,
        "baseDir",
        (field, manager) -> {
          field.set(manager, directory);
          return directory;
        });
  }

  private static <T> @Nullable T use(StoreSite site, String name, FieldUse<T> use) {
    try {
      if (!(site.context() instanceof AbstractProcessorContext<?, ?> runtime)) {
        return null;
      }
      Method getter = AbstractProcessorContext.class.getDeclaredMethod("stateManager");
      getter.setAccessible(true);
      Object manager = getter.invoke(runtime);
      Field field = manager.getClass().getDeclaredField(name);
      field.setAccessible(true);
      return use.apply(field, manager);
    } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
      LOG.debug("Store {} cannot reach {} in this state manager.", site.name(), name, e);
      return null;
    }
  }
}
