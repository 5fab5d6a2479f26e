package io.packtree.internal.engine.jvm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Calls that the JIT compiler cannot inline, at a cost of some nanoseconds. It would otherwise
 * compile a whole search, or the whole way to the disk, into each of a dozen callers, and a fresh
 * JVM would run slow code for many seconds while it waits.
 */
public final class OutOfLine {
  // Not final, since the compiler sees through a constant handle.
  private static MethodHandle applyToTwo = findApply(BiFunction.class, 2);
  private static MethodHandle applyToThree = findApply(TriFunction.class, 3);

  /** Like a {@link BiFunction}. */
  public interface TriFunction<A, B, C, R> {
    @Nullable R apply(A first, B second, C third);
  }

  private OutOfLine() {}

  private static MethodHandle findApply(Class<?> type, int arguments) {
    try {
      return MethodHandles.lookup()
          .findVirtual(type, "apply", MethodType.genericMethodType(arguments));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(type + " has no apply", e);
    }
  }

  /** Allocates nothing, if the function is kept in a field or captures nothing. */
  @SuppressWarnings("unchecked")
  public static <A, B, R extends @Nullable Object> R apply(
      BiFunction<A, B, R> work, A first, B second) {
    try {
      return (R) applyToTwo.invokeExact(work, (Object) first, (Object) second);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  @SuppressWarnings("unchecked")
  public static <A, B, C, R> @Nullable R apply(
      TriFunction<A, B, C, R> work, A first, B second, C third) {
    try {
      return (R) applyToThree.invokeExact(work, (Object) first, (Object) second, (Object) third);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  private static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return thrown instanceof RuntimeException exception
        ? exception
        : new IllegalStateException(thrown);
  }

  public static <A> boolean test(Predicate<A> work, A argument) {
    return OutOfLine.<Predicate<A>, A, Boolean>apply(Predicate::test, work, argument);
  }

  public static <T extends @Nullable Object> T get(Supplier<T> work) {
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
