<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- No parent, whose third-party versions would reach every project that imports this. -->
  <groupId>dev.toolselect</groupId>
  <artifactId>toolselect-bom</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>

  <name>toolselect-bom</name>
  <description>The versions of toolselect's modules.</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0.txt</url>
    </license>
  </licenses>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-api</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-onnx</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-openai</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-pgvector</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-micrometer</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-http</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-spring-boot-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-mcp</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-langchain4j</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-spring-ai</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.toolselect</groupId>
        <artifactId>toolselect-test-fixtures</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <!-- "mvn spotless:apply" looks for its plugin in every module. -->
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.11.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
