<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.countermatch</groupId>
    <artifactId>countermatch</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>countermatch-intake</artifactId>
  <description>From cells to a study's tables, and back</description>

  <dependencies>
    <dependency>
      <groupId>org.countermatch</groupId>
      <artifactId>countermatch-formats</artifactId>
    </dependency>
    <dependency>
      <groupId>org.dhatim</groupId>
      <artifactId>fastexcel</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
