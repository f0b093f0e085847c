<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- A user's project. check-outside puts the README's dependencies and code into a copy. -->
  <groupId>example</groupId>
  <artifactId>outside</artifactId>
  <version>1</version>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <dependencies>
    <!-- README -->
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.11.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <version>3.7.0</version>
        <configuration>
          <rules>
            <dependencyConvergence/>
            <bannedDependencies>
              <excludes>
                <exclude>*</exclude>
              </excludes>
              <includes>
                <include>dev.toolselect:toolselect-api</include>
                <include>dev.toolselect:toolselect-core</include>
                <include>dev.toolselect:toolselect-onnx</include>
                <include>com.fasterxml.jackson.core</include>
                <include>com.fasterxml.jackson.dataformat:jackson-dataformat-csv</include>
                <include>com.github.ben-manes.caffeine</include>
                <include>com.google.errorprone:error_prone_annotations</include>
                <include>com.knuddels:jtokkit</include>
                <include>com.microsoft.onnxruntime</include>
                <include>org.jspecify</include>
                <include>org.slf4j:slf4j-api</include>
              </includes>
            </bannedDependencies>
          </rules>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
