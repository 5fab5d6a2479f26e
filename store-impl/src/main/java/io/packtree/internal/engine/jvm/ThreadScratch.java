package io.packtree.internal.engine.jvm;

import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Working memory for each thread. Unlike a plain {@link ThreadLocal}, it gives the thread only a
 * weak reference, so a thread that outlives the application does not keep its classes loaded.
 */
public final class ThreadScratch<T> {
  @SuppressWarnings("ThreadLocalUsage") // Instances are static themselves.
  private final ThreadLocal<@Nullable WeakReference<T>> shortcut = new ThreadLocal<>();

  private final Map<Thread, T> byThread = Collections.synchronizedMap(new WeakHashMap<>());
  private final Supplier<T> factory;

  public ThreadScratch(Supplier<T> factory) {
    this.factory = factory;
  }

  public T get() {
    WeakReference<T> known = shortcut.get();
    T scratch = known == null ? null : known.get();
    return scratch != null ? scratch : create();
  }

  private T create() {
    T scratch = factory.get();
    byThread.put(Thread.currentThread(), scratch);
    shortcut.set(new WeakReference<>(scratch));
    return scratch;
  }
}
