package io.packtree.internal.file;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Calls that the JIT compiler cannot inline, at a cost of some nanoseconds. It would otherwise
 * compile a whole search, or the whole way to the disk, into each of a dozen callers, and a fresh
 * JVM would run slow code for many seconds while it waits.
 */
public final class OutOfLine {
  /** Not final, since the compiler sees through a constant handle. */
  private static MethodHandle apply = findApply();

  private OutOfLine() {}

  private static MethodHandle findApply() {
    try {
      return MethodHandles.lookup()
          .findVirtual(BiFunction.class, "apply", MethodType.genericMethodType(2));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("BiFunction has no apply", e);
    }
  }

  /** Allocates nothing, if the function is kept in a field or captures nothing. */
  @SuppressWarnings("unchecked")
  public static <A, B, R extends @Nullable Object> R apply(
      BiFunction<A, B, R> work, A first, B second) {
    try {
      return (R) apply.invokeExact(work, (Object) first, (Object) second);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable undeclared) {
      throw new IllegalStateException(undeclared);
    }
  }

  public static <T> T get(Supplier<T> work) {
    return apply((supplier, unused) -> supplier.get(), work, true);
  }

  public static void run(Runnable work) {
    apply(
        (runnable, done) -> {
          runnable.run();
          return done;
        },
        work,
        true);
  }
}
