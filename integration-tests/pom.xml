<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.packtree</groupId>
    <artifactId>packtree-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>packtree-integration-tests</artifactId>
  <name>PackTree integration tests</name>
  <description>Tests against a real broker.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <tests.on.other.streams>BackupTest,ChangelogTest,DamageTest,ExactlyOnceTest,ExpiryTest,MetricsTest,MigrationTest,OnlyCopyTest,TakeoverTest,VersionedTableTest,VersionsTest,WayBackTest,RestoreAndQueryTest,WindowingParityTest</tests.on.other.streams>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.packtree</groupId>
      <artifactId>packtree-store</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-streams</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-streams-test-utils</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.packtree</groupId>
      <artifactId>packtree-examples</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.packtree</groupId>
      <artifactId>packtree-cli</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.testcontainers</groupId>
      <artifactId>testcontainers-kafka</artifactId>
      <version>2.0.5</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <version>4.3.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <!-- A broker cannot share a class path with clients of another version, so it gets a JVM. -->
      <id>other-streams</id>
      <activation>
        <property>
          <name>streams.version</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <executions>
              <execution>
                <phase>process-test-classes</phase>
                <goals>
                  <goal>build-classpath</goal>
                </goals>
                <configuration>
                  <outputProperty>broker.dependencies</outputProperty>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <configuration>
              <systemPropertyVariables>
                <broker.classpath>${project.build.testOutputDirectory}${path.separator}${broker.dependencies}</broker.classpath>
              </systemPropertyVariables>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
