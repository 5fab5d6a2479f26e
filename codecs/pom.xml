<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.packtree</groupId>
    <artifactId>packtree-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>packtree-codecs</artifactId>
  <name>PackTree codecs</name>
  <description>Block codecs for sorted integers, with scalar and Vector API kernels.</description>

  <properties>
    <generator.sources>${project.basedir}/src/generator</generator.sources>
    <scalar.sources>${project.build.directory}/generated-sources/kernels</scalar.sources>
    <vector.sources>${project.build.directory}/generated-vector-sources</vector.sources>
    <errorprone.raised>-Xep:UnusedVariable:ERROR -Xep:UnusedMethod:ERROR -Xep:MissingOverride:ERROR -Xep:OperatorPrecedence:ERROR -Xep:IntLongMath:ERROR -Xep:NarrowCalculation:ERROR -Xep:NarrowingCompoundAssignment:ERROR</errorprone.raised>
    <test.jvm>-Xmx512m -XX:+UseSerialGC</test.jvm>
    <widest.vector.bits>(128|256)</widest.vector.bits>
  </properties>

  <dependencies>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
      <version>${asm.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>generate-kernels</id>
            <phase>generate-sources</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <arguments>
                <argument>${generator.sources}/java/io/packtree/codecs/KernelGenerator.java</argument>
                <argument>${generator.sources}/NarrowGaps.java.template</argument>
                <argument>${scalar.sources}/io/packtree/codecs/internal/NarrowGaps.java</argument>
                <argument>${generator.sources}/VectorLoops.java.template</argument>
                <argument>${vector.sources}/io/packtree/codecs/internal/VectorLoops.java</argument>
                <argument>${generator.sources}/NumberLoops.java.template</argument>
                <argument>${vector.sources}/io/packtree/codecs/internal/NumberLoops.java</argument>
                <argument>${generator.sources}/LaneLoops.java.template</argument>
                <argument>${vector.sources}/io/packtree/codecs/internal/LaneLoops.java</argument>
                <argument>${generator.sources}/LabelLoops.java.template</argument>
                <argument>${vector.sources}/io/packtree/codecs/internal/trie/LabelLoops.java</argument>
              </arguments>
            </configuration>
          </execution>
          <!-- The kernels, and the loops over a value's bytes, need their helpers inlined. -->
          <execution>
            <id>limit-inlining</id>
            <phase>compile</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <includePluginDependencies>true</includePluginDependencies>
              <arguments>
                <argument>-classpath</argument>
                <classpath/>
                <argument>${generator.sources}/java/io/packtree/codecs/InlineLimit.java</argument>
                <argument>${project.build.outputDirectory}</argument>
                <argument>.*/(values|hope|trie)/(?!Label|Words|ValueDictionary).*</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <compileSourceRoots>
                <compileSourceRoot>${project.build.sourceDirectory}</compileSourceRoot>
                <compileSourceRoot>${scalar.sources}</compileSourceRoot>
              </compileSourceRoots>
            </configuration>
          </execution>
          <!-- javac always warns about an incubator module, so the generated code that uses it
               is compiled apart, without -Werror. Error Prone's errors still fail the build, and
               the warnings that such code can earn are raised to errors. -->
          <execution>
            <id>compile-vector-loops</id>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <compileSourceRoots>
                <compileSourceRoot>${vector.sources}</compileSourceRoot>
              </compileSourceRoots>
              <compilerArgs combine.self="override">
                <arg>${vector.module}</arg>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>--should-stop=ifError=FLOW</arg>
                <arg>${errorprone.main} ${errorprone.raised}</arg>
              </compilerArgs>
            </configuration>
          </execution>
          <!-- The generator is compiled with the tests so that Error Prone checks it. -->
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <compileSourceRoots>
                <compileSourceRoot>${project.build.testSourceDirectory}</compileSourceRoot>
                <compileSourceRoot>${generator.sources}/java</compileSourceRoot>
              </compileSourceRoots>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifestEntries>
              <Automatic-Module-Name>io.packtree.codecs</Automatic-Module-Name>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>add-kernels-to-sources-jar</id>
            <phase>install</phase>
            <goals>
              <goal>add-source</goal>
            </goals>
            <configuration>
              <sources>
                <source>${scalar.sources}</source>
                <source>${vector.sources}</source>
              </sources>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <configuration>
              <argLine>${vector.module} ${test.jvm}</argLine>
              <systemPropertyVariables>
                <expected.kernel>Vector kernel</expected.kernel>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>vectors-of-32-bytes</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${vector.module} ${test.jvm} -XX:MaxVectorSize=32</argLine>
              <excludes>
                <exclude>**/AllocationTest.java</exclude>
                <exclude>**/KernelChoiceTest.java</exclude>
                <exclude>**/WarmUpTest.java</exclude>
              </excludes>
              <reportsDirectory>${project.build.directory}/surefire-reports/vectors-of-32-bytes</reportsDirectory>
              <systemPropertyVariables>
                <expected.kernel>Vector kernel: .* ${widest.vector.bits}-bit</expected.kernel>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>vectors-of-16-bytes</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${vector.module} ${test.jvm} -XX:MaxVectorSize=16</argLine>
              <excludes>
                <exclude>**/AllocationTest.java</exclude>
                <exclude>**/KernelChoiceTest.java</exclude>
                <exclude>**/WarmUpTest.java</exclude>
              </excludes>
              <reportsDirectory>${project.build.directory}/surefire-reports/vectors-of-16-bytes</reportsDirectory>
              <systemPropertyVariables>
                <expected.kernel>Vector kernel: .* 128-bit</expected.kernel>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>without-vector-module</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${test.jvm}</argLine>
              <excludes>
                <exclude>**/AllocationTest.java</exclude>
                <exclude>**/KernelChoiceTest.java</exclude>
                <exclude>**/WarmUpTest.java</exclude>
              </excludes>
              <reportsDirectory>${project.build.directory}/surefire-reports/without-vector-module</reportsDirectory>
              <systemPropertyVariables>
                <expected.kernel>Scalar kernel: .* add --add-modules jdk.incubator.vector</expected.kernel>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>x86</id>
      <activation>
        <os>
          <arch>!aarch64</arch>
        </os>
      </activation>
      <properties>
        <widest.vector.bits>256</widest.vector.bits>
      </properties>
    </profile>
  </profiles>
</project>
