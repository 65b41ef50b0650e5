<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.countermatch</groupId>
    <artifactId>countermatch</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>countermatch-report</artifactId>
  <description>A study and its estimates as HTML and SVG</description>

  <dependencies>
    <dependency>
      <groupId>org.countermatch</groupId>
      <artifactId>countermatch-io</artifactId>
    </dependency>
    <dependency>
      <groupId>io.quarkus.qute</groupId>
      <artifactId>qute-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.countermatch</groupId>
      <artifactId>countermatch-intake</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
