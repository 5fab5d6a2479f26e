package io.packtree.differential;

import io.packtree.streams.PackTreeDslStoreSuppliers;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.internals.WrappedStateStore;

/**
 * Puts stores into a wrapper as a user wrote one before Kafka 4.3. It passes every commit on, but
 * without its offsets, and does not tell that the store would keep them.
 */
public abstract class OldWrappers implements DslStoreSuppliers {
  public static final class AroundRocksDb extends OldWrappers {
    public AroundRocksDb() {
      super(BuiltInDslStoreSuppliers.ROCKS_DB);
    }
  }

  public static final class AroundPackTree extends OldWrappers {
    public AroundPackTree() {
      super(new PackTreeDslStoreSuppliers());
    }
  }

  private final DslStoreSuppliers wrapped;

  private OldWrappers(DslStoreSuppliers wrapped) {
    this.wrapped = wrapped;
  }

  @Override
  public KeyValueBytesStoreSupplier keyValueStore(DslKeyValueParams parameters) {
    return around(wrapped.keyValueStore(parameters));
  }

  /**
   * Streams itself looks for RocksDB's classes in stores that emit on close, so those stay bare.
   */
  @Override
  public WindowBytesStoreSupplier windowStore(DslWindowParams parameters) {
    var supplier = wrapped.windowStore(parameters);
    return emitsOnClose(parameters.emitStrategy()) ? supplier : around(supplier);
  }

  @Override
  public SessionBytesStoreSupplier sessionStore(DslSessionParams parameters) {
    var supplier = wrapped.sessionStore(parameters);
    return emitsOnClose(parameters.emitStrategy()) ? supplier : around(supplier);
  }

  private static boolean emitsOnClose(EmitStrategy strategy) {
    return strategy.type() == EmitStrategy.StrategyType.ON_WINDOW_CLOSE;
  }

  /** Takes a store or a supplier of stores. */
  public static <T> T around(T inner) {
    return around(inner, true);
  }

  /** The same, but the store hears of no commit at all. */
  public static <T> T withoutCommits(T inner) {
    return around(inner, false);
  }

  @SuppressWarnings("unchecked")
  private static <T> T around(T inner, boolean commits) {
    Set<Class<?>> interfaces = new HashSet<>();
    for (Class<?> type = inner.getClass(); type != null; type = type.getSuperclass()) {
      interfaces.addAll(Arrays.asList(type.getInterfaces()));
    }
    // Kafka's own wrappers tell the format of the store inside.
    if (inner instanceof StateStore store && WrappedStateStore.isHeadersAware(store)) {
      interfaces.add(HeadersBytesStore.class);
    }
    if (inner instanceof StateStore store && WrappedStateStore.isTimestamped(store)) {
      interfaces.add(TimestampedBytesStore.class);
    }
    interfaces.removeIf(type -> !Modifier.isPublic(type.getModifiers()));
    InvocationHandler handler =
        (proxy, method, arguments) -> forward(inner, commits, method, arguments);
    return (T)
        Proxy.newProxyInstance(
            OldWrappers.class.getClassLoader(), interfaces.toArray(Class<?>[]::new), handler);
  }

  private static Object forward(Object inner, boolean commits, Method method, Object[] arguments)
      throws Throwable {
    try {
      return switch (method.getName()) {
        case "managesOffsets" -> false;
        case "committedOffset" -> null;
        case "commit" -> commits ? method.invoke(inner, Map.of()) : null;
        case "flush" -> commits ? method.invoke(inner) : null;
        case "get" ->
            arguments == null
                ? around(method.invoke(inner), commits)
                : method.invoke(inner, arguments);
        default -> method.invoke(inner, arguments);
      };
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }
}
