# An image for each application, and one for the command. deploy/build-images makes all five.
# The base needs Java 17 or later, bash, and the user nobody.
ARG BASE=docker.io/library/eclipse-temurin:17-jre

FROM docker.io/library/maven:3.9-eclipse-temurin-17 AS build
WORKDIR /build
COPY . .
RUN mvn -B --no-transfer-progress -Dmaven.test.skip -pl distribution -am package \
  && deploy/split-layers distribution/target/countermatch-[0-9]*.tar.gz /layers

# A build context of this name takes the place of the stage, and Maven then does not run here.
FROM scratch AS layers
COPY --from=build /layers /

FROM ${BASE} AS labelled
ARG VERSION=0.1.0
ARG REVISION=unknown
LABEL org.opencontainers.image.description="Nested case-control studies on live disease registries" \
  org.opencontainers.image.vendor="Countermatch" \
  org.opencontainers.image.version="${VERSION}" \
  org.opencontainers.image.revision="${REVISION}"
USER 10001:10001

# For pulls, the chart's test, and the trial's Kafka and PostgreSQL.
FROM labelled AS cli
LABEL org.opencontainers.image.title="countermatch cli"
COPY --from=layers /cli/libraries /app
COPY --from=layers /cli/code /app
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=70", "-jar", "/app/countermatch.jar"]

FROM labelled AS application
ARG APPLICATION
LABEL org.opencontainers.image.title="countermatch ${APPLICATION}"
COPY --from=layers /${APPLICATION}/libraries /app
COPY --from=layers /${APPLICATION}/code /app
EXPOSE 8080
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=70", "-XX:+ExitOnOutOfMemoryError", "-XX:FreqInlineSize=50", "-XX:InlineSmallCode=500", "-jar", "/app/quarkus-run.jar"]
