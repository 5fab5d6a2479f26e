package io.packtree.codecs.internal;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Constructor;
import java.util.Optional;
import java.util.Set;

/**
 * Picks the kernels, once. Vector code that the compiler cannot turn into vector instructions is a
 * hundred times slower than scalar code, so every doubt is settled for scalar.
 */
public final class KernelChoice {
  private static final String VECTOR_MODULE = "jdk.incubator.vector";
  private static final String VECTOR_LOOPS = "io.packtree.codecs.internal.VectorLoops";
  private static final Set<String> X86 = Set.of("amd64", "x86_64");
  private static final int NARROWEST_VECTOR_BYTES = 16;

  public static final Kernels KERNELS;
  public static final String EXPLANATION;

  static {
    Choice choice = choose();
    KERNELS = choice.kernels();
    EXPLANATION = choice.explanation();
  }

  private record Choice(Kernels kernels, String explanation) {}

  private KernelChoice() {}

  /** The generated subclass of some scalar loops, if vector kernels are in use. */
  public static <K> K vectorTwinOr(K scalar, Class<K> type, String twinName) {
    if (KERNELS == Kernels.SCALAR) {
      return scalar;
    }
    try {
      Constructor<? extends K> twin =
          Class.forName(twinName).asSubclass(type).getDeclaredConstructor();
      twin.setAccessible(true);
      return twin.newInstance();
    } catch (ReflectiveOperationException | LinkageError strippedFromTheJar) {
      return scalar;
    }
  }

  private static Choice choose() {
    if (ModuleLayer.boot().findModule(VECTOR_MODULE).isEmpty()) {
      return scalar(
          "the Vector API is not loaded; for the vector kernel add --add-modules "
              + VECTOR_MODULE
              + " to the java command");
    }
    try {
      return obstacle().map(KernelChoice::scalar).orElseGet(KernelChoice::vector);
    } catch (RuntimeException | LinkageError e) {
      return scalar(
          "this JVM's compiler cannot be identified ("
              + e
              + "); the vector kernel needs HotSpot with the jdk.management module");
    }
  }

  private static Optional<String> obstacle() {
    if (!hasC2()) {
      return Optional.of(
          "the C2 compiler is off; for the vector kernel run HotSpot without -Xint,"
              + " -XX:TieredStopAtLevel or a JVMCI compiler");
    }
    String processor = System.getProperty("os.arch", "");
    boolean supported =
        X86.contains(processor) ? number("UseAVX") >= 2 : processor.equals("aarch64");
    if (!supported || number("MaxVectorSize") < NARROWEST_VECTOR_BYTES) {
      return Optional.of(
          "the processor's vectors are too narrow; the vector kernel needs AVX2 or NEON, not"
              + " limited by -XX:UseAVX or -XX:MaxVectorSize");
    }
    if (Runtime.version().feature() == 17 && option("UseSVE").matches("[1-9]")) {
      return Optional.of(
          "Java 17 lacks most vector operations on SVE; for the vector kernel use a later Java");
    }
    return Optional.empty();
  }

  private static boolean hasC2() {
    boolean stopsEarly =
        option("TieredCompilation").equals("true") && number("TieredStopAtLevel") < 4;
    return option("UseCompiler").equals("true")
        && !stopsEarly
        && !option("CompilationMode").equals("quick-only")
        && !option("NeverActAsServerClassMachine").equals("true")
        && !option("UseJVMCICompiler").equals("true");
  }

  private static int number(String name) {
    return Integer.parseInt(option(name));
  }

  /** Returns a HotSpot option, or an empty string if this JVM does not have it. */
  private static String option(String name) {
    HotSpotDiagnosticMXBean hotSpot =
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    try {
      return hotSpot.getVMOption(name).getValue();
    } catch (IllegalArgumentException unknownOption) {
      return "";
    }
  }

  private static Choice vector() {
    try {
      VectorKernels kernels =
          Class.forName(VECTOR_LOOPS)
              .asSubclass(VectorKernels.class)
              .getDeclaredConstructor()
              .newInstance();
      return new Choice(
          kernels,
          "Vector kernel: " + VECTOR_MODULE + " with " + kernels.vectorBits() + "-bit vectors");
    } catch (ReflectiveOperationException | LinkageError e) {
      return scalar(
          "the vector kernel did not load ("
              + e
              + "); it needs "
              + VECTOR_LOOPS
              + " in the jar, and is tested on Java 17 and 25");
    }
  }

  private static Choice scalar(String reason) {
    return new Choice(Kernels.SCALAR, "Scalar kernel: " + reason);
  }
}
