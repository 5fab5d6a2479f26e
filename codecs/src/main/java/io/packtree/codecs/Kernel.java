package io.packtree.codecs;

import io.packtree.codecs.internal.KernelChoice;
import io.packtree.codecs.internal.Kernels;
import io.packtree.codecs.internal.WarmUp;
import java.util.Objects;
import java.util.concurrent.Executor;

/** The kind of code that runs the codecs in this JVM. Both kinds read and write the same bytes. */
public enum Kernel {
  /** Plain Java, which runs everywhere. */
  SCALAR,
  /** The JDK's Vector API. */
  VECTOR;

  /** Returns the kernel in use, which is chosen once. */
  public static Kernel active() {
    return KernelChoice.KERNELS == Kernels.SCALAR ? SCALAR : VECTOR;
  }

  /**
   * Spares callers the seconds in which vector code is slow because the JIT has not compiled it
   * yet. From now on, scalar code stands in for a vector loop until short tasks on the executor
   * have warmed it up, which they do once it is in demand. Only {@link Codec#decodeInLanes} still
   * runs its loops at once. PackTree's stores make this call themselves.
   *
   * @param background runs tasks on another thread
   */
  public static void warmUpOn(Executor background) {
    WarmUp.runOn(Objects.requireNonNull(background, "background cannot be null"));
  }

  /** Returns one line for a log: the kernel in use, why, and how to get the vector one. */
  public static String explanation() {
    return KernelChoice.EXPLANATION;
  }
}
