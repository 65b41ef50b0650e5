<?xml version="1.0" encoding="UTF-8"?>
<!-- The R package, laid out as R CMD build would, with the command in it. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>r</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <baseDirectory>countermatch</baseDirectory>
  <fileSets>
    <fileSet>
      <directory>../clients/r</directory>
      <outputDirectory>.</outputDirectory>
      <includes>
        <include>DESCRIPTION</include>
        <include>LICENSE</include>
        <include>NAMESPACE</include>
        <include>R/**</include>
        <include>inst/**</include>
        <include>man/**</include>
        <include>tests/**/*.R</include>
        <include>vignettes/*.Rmd</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>../clients/r/vignettes</directory>
      <outputDirectory>inst/doc</outputDirectory>
      <includes>
        <include>*.Rmd</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/offline</directory>
      <outputDirectory>inst/java</outputDirectory>
    </fileSet>
  </fileSets>
</assembly>
