# One image for each application: docker build --build-arg APPLICATION=gateway -t countermatch/gateway .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /build
COPY . .
RUN mvn -B --no-transfer-progress -Dmaven.test.skip -pl cli,cohort-service,sampler-service,fitter-service,gateway -am package

# The command, for pulls: docker build --target cli -t countermatch/cli .
FROM eclipse-temurin:17-jre AS cli
COPY --from=build /build/cli/target/countermatch.jar /app/
COPY --from=build /build/cli/target/lib /app/lib
USER 10001:10001
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=70", "-jar", "/app/countermatch.jar"]

FROM eclipse-temurin:17-jre
RUN apt-get update && apt-get install -y --no-install-recommends curl && rm -rf /var/lib/apt/lists/*
ARG APPLICATION
COPY --from=build /build/${APPLICATION}/target/quarkus-app /app
USER 10001:10001
EXPOSE 8080
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=70", "-XX:+ExitOnOutOfMemoryError", "-XX:FreqInlineSize=50", "-XX:InlineSmallCode=500", "-jar", "/app/quarkus-run.jar"]
