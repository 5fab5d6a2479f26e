<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.packtree</groupId>
    <artifactId>packtree-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>packtree-spring-example</artifactId>
  <name>PackTree Spring Boot example</name>
  <description>A Spring Boot application, in a module of its own so that no other gets Spring.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <!-- Boot's BOM is not imported, as every build of any module would have to download it. -->
    <spring-boot.version>4.2.0</spring-boot.version>
    <!-- Boot's Logback needs SLF4J 2. -->
    <slf4j.version>2.0.20</slf4j.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.packtree</groupId>
      <artifactId>packtree-store</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-streams</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-kafka</artifactId>
      <version>${spring-boot.version}</version>
    </dependency>
    <!-- For the broker that the test starts. -->
    <dependency>
      <groupId>io.packtree</groupId>
      <artifactId>packtree-examples</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>org.slf4j</groupId>
          <artifactId>slf4j-simple</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <version>4.3.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
