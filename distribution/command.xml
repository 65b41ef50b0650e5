<?xml version="1.0" encoding="UTF-8"?>
<!-- The command alone. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>offline</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <files>
    <file>
      <source>../countermatch</source>
      <fileMode>0755</fileMode>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <directory>..</directory>
      <outputDirectory>.</outputDirectory>
      <includes>
        <include>*.md</include>
        <include>docs/**</include>
        <include>examples/**</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/offline</directory>
      <outputDirectory>cli</outputDirectory>
    </fileSet>
  </fileSets>
</assembly>
