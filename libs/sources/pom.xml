<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.countermatch</groupId>
    <artifactId>countermatch</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>countermatch-sources</artifactId>
  <description>OMOP, FHIR and NAACCR as subjects and records</description>

  <dependencies>
    <dependency>
      <groupId>org.countermatch</groupId>
      <artifactId>countermatch-intake</artifactId>
    </dependency>
    <dependency>
      <groupId>org.bitbucket.b_c</groupId>
      <artifactId>jose4j</artifactId>
    </dependency>
  </dependencies>
</project>
