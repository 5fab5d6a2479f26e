package io.packtree.codecs;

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

  /** Returns one line for a log: the kernel in use, why, and how to get the vector one. */
  public static String explanation() {
    return KernelChoice.EXPLANATION;
  }
}
