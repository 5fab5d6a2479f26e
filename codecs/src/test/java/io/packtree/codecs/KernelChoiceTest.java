package io.packtree.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KernelChoiceTest {
  private static final String MODULE = "--add-modules=jdk.incubator.vector ";

  @ParameterizedTest
  @CsvSource({
    "-XX:TieredStopAtLevel=1,        C2 compiler is off",
    "-Xint,                          C2 compiler is off",
    "-XX:CompilationMode=quick-only, C2 compiler is off",
    "-XX:MaxVectorSize=8,            too narrow",
    "--limit-modules=java.base,      jdk.management"
  })
  void aJvmThatMayRunVectorsSlowlyGetsScalarCode(String option, String reason) throws Exception {
    assertThat(choiceUnder(MODULE + option)).contains("SCALAR Scalar kernel: ", reason);
  }

  @Test
  @EnabledOnOs(architectures = {"amd64", "x86_64"})
  void x86WithoutAvx2GetsScalarCode() throws Exception {
    assertThat(choiceUnder(MODULE + "-XX:UseAVX=1")).contains("SCALAR Scalar kernel: ", "AVX2");
  }

  private static String choiceUnder(String options) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(options.split(" ")));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Report.class.getName()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  static final class Report {
    private Report() {}

    public static void main(String[] args) {
      System.out.println(Kernel.active() + " " + Kernel.explanation());
    }
  }
}
