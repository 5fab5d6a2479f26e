package io.packtree.codecs.internal.trie;

import io.packtree.codecs.internal.Bytes;
import io.packtree.codecs.internal.KernelChoice;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * The search among a node's labels in its scalar form. A generated subclass overrides it with
 * vector code, with identical results.
 */
class LabelKernels {
  private static final String VECTOR_LOOPS = "io.packtree.codecs.internal.trie.LabelLoops";
  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final long SIGNS = 0x8080808080808080L;

  /** Up to this many labels, the call of the vector loop costs more than it saves. */
  private static final int MOST_FOR_SCALAR = 32;

  static final LabelKernels SCALAR = new LabelKernels();
  static final LabelKernels ACTIVE =
      KernelChoice.vectorTwinOr(SCALAR, LabelKernels.class, VECTOR_LOOPS);

  // The JIT does not inline through a handle that is not a constant. A vector loop that is inlined
  // deep in its caller runs out of depth for its own calls, and then boxes every vector.
  private static final MethodHandle[] OUT_OF_LINE = {activeCeiling()};

  /** Answers as {@link #ceiling}, with the kernel that suits so many labels. */
  static int search(byte[] labels, int from, int to, int label) {
    if (to - from <= MOST_FOR_SCALAR || ACTIVE == SCALAR) {
      return ceilingInWords(labels, from, to, label);
    }
    try {
      return (int) OUT_OF_LINE[0].invokeExact(labels, from, to, label);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new AssertionError("A label search throws nothing checked", e);
    }
  }

  /** Returns where the first label of at least {@code label} is, or {@code to} without one. */
  int ceiling(byte[] labels, int from, int to, int label) {
    return ceilingInWords(labels, from, to, label);
  }

  private static int ceilingInWords(byte[] labels, int from, int to, int label) {
    long wanted = label * EACH_BYTE;
    for (int at = from; at < to; at += Long.BYTES) {
      long word = Bytes.getLongPadded(labels, at);
      // Compares the low seven bits of each byte, which decide where the top bits are equal.
      long lowAtLeast = (word | SIGNS) - (wanted & ~SIGNS);
      long atLeast = ((word & ~wanted) | (~(word ^ wanted) & lowAtLeast)) & SIGNS;
      if (atLeast != 0) {
        return Math.min(at + (Long.numberOfTrailingZeros(atLeast) >>> 3), to);
      }
    }
    return to;
  }

  private static MethodHandle activeCeiling() {
    MethodType type =
        MethodType.methodType(int.class, byte[].class, int.class, int.class, int.class);
    try {
      return MethodHandles.lookup().findVirtual(LabelKernels.class, "ceiling", type).bindTo(ACTIVE);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("LabelKernels.ceiling was renamed or removed from the jar", e);
    }
  }
}
