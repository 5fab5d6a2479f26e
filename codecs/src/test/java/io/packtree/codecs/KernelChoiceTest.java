package io.packtree.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KernelChoiceTest {
  @ParameterizedTest
  @CsvSource({
    "-XX:TieredStopAtLevel=1,        C2 compiler is off",
    "-Xint,                          C2 compiler is off",
    "-XX:CompilationMode=quick-only, C2 compiler is off",
    "-XX:MaxVectorSize=8,            too narrow",
    "--limit-modules=java.base,      jdk.management"
  })
  void aJvmThatMayRunVectorsSlowlyGetsScalarCode(String option, String reason) throws Exception {
    assertThat(choiceUnder(option)).contains("SCALAR Scalar kernel: ", reason);
  }

  @Test
  @EnabledOnOs(architectures = {"amd64", "x86_64"})
  void x86WithoutAvx2GetsScalarCode() throws Exception {
    assertThat(choiceUnder("-XX:UseAVX=1")).contains("SCALAR Scalar kernel: ", "AVX2");
  }

  private static String choiceUnder(String options) throws IOException, InterruptedException {
    return Jvm.run(Jvm.VECTOR_MODULE + options, Report.class);
  }

  static final class Report {
    private Report() {}

    public static void main(String[] args) {
      System.out.println(Kernel.active() + " " + Kernel.explanation());
    }
  }
}
