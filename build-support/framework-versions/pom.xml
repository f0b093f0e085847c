<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- A user's dependencies, outside the reactor. scripts/check-versions sets the properties. -->
  <groupId>example</groupId>
  <artifactId>framework-versions</artifactId>
  <version>1</version>

  <dependencies>
    <dependency>
      <groupId>${framework.group}</groupId>
      <artifactId>${framework.main}</artifactId>
      <version>${framework.version}</version>
    </dependency>
    <dependency>
      <groupId>${framework.group}</groupId>
      <artifactId>${framework.openai}</artifactId>
      <version>${framework.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.11.0</version>
      </plugin>
    </plugins>
  </build>
</project>
