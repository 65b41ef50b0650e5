# The whole system on one machine. docs/reference/operations.md has the four secrets that it needs.
x-application: &application
  restart: unless-stopped
  read_only: true
  # Kafka's client unpacks its zstd and snappy libraries there, and Docker's default is noexec.
  tmpfs: ["/tmp:exec"]
  cap_drop: [ALL]
  stop_grace_period: 30s
  depends_on:
    kafka: {condition: service_healthy}
    postgres: {condition: service_healthy}
  healthcheck:
    test: [CMD, bash, -c, "exec 3<>/dev/tcp/localhost/8080 && printf 'GET /q/health/ready HTTP/1.0\\r\\nHost: localhost\\r\\n\\r\\n' >&3 && head -1 <&3 | grep -q ' 200 '"]
    interval: 10s
    start_period: 120s

x-common: &common
  QUARKUS_HTTP_PORT: "8080"
  KAFKA_BOOTSTRAP_SERVERS: kafka:9092
  KAFKA_SECURITY_PROTOCOL: SASL_PLAINTEXT
  KAFKA_SASL_MECHANISM: PLAIN
  KAFKA_SASL_JAAS_CONFIG: >-
    org.apache.kafka.common.security.plain.PlainLoginModule required
    username="countermatch" password="${KAFKA_PASSWORD:?set it to a long random text}";
  COUNTERMATCH_METRICS_TOKEN: ${COUNTERMATCH_METRICS_TOKEN:-}
  COUNTERMATCH_SERVICE_TOKEN: ${COUNTERMATCH_SERVICE_TOKEN:?set it to a long random text}

x-database: &database
  <<: *common
  QUARKUS_DATASOURCE_USERNAME: countermatch
  QUARKUS_DATASOURCE_PASSWORD: ${POSTGRES_PASSWORD:?set it to a long random text}

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: CLIENT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: CLIENT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: CLIENT
      KAFKA_SASL_ENABLED_MECHANISMS: PLAIN
      KAFKA_SASL_MECHANISM_INTER_BROKER_PROTOCOL: PLAIN
      KAFKA_LISTENER_NAME_CLIENT_PLAIN_SASL_JAAS_CONFIG: >-
        org.apache.kafka.common.security.plain.PlainLoginModule required
        username="countermatch" password="${KAFKA_PASSWORD}" user_countermatch="${KAFKA_PASSWORD}";
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      # With no other replica, only the disk can make an acknowledgement true.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: "1"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, bash, -c, ": </dev/tcp/kafka/9092"]
      interval: 20s
      timeout: 20s
      start_period: 60s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: countermatch
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to a long random text}
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./deploy/databases.sql:/docker-entrypoint-initdb.d/databases.sql:ro
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, countermatch]
      interval: 5s
      start_period: 60s

  cohort-service:
    <<: *application
    build: {context: ., args: {APPLICATION: cohort-service}}
    environment:
      <<: *database
      QUARKUS_DATASOURCE_JDBC_URL: jdbc:postgresql://postgres:5432/cohort

  sampler-service:
    <<: *application
    build: {context: ., args: {APPLICATION: sampler-service}}
    environment:
      <<: *database
      QUARKUS_DATASOURCE_JDBC_URL: jdbc:postgresql://postgres:5432/sampler

  fitter-service:
    <<: *application
    build: {context: ., args: {APPLICATION: fitter-service}}
    environment:
      <<: *database
      QUARKUS_DATASOURCE_JDBC_URL: jdbc:postgresql://postgres:5432/fitter

  gateway:
    <<: *application
    build: {context: ., args: {APPLICATION: gateway}}
    ports: ["127.0.0.1:8080:8080"]
    environment:
      <<: *common
      COUNTERMATCH_TOKEN: ${COUNTERMATCH_TOKEN:?set it to a long random text}
      COUNTERMATCH_TOKENS: ${COUNTERMATCH_TOKENS:-}
      COUNTERMATCH_COHORT_URL: http://cohort-service:8080
      COUNTERMATCH_SAMPLER_URL: http://sampler-service:8080
      COUNTERMATCH_FITTER_URL: http://fitter-service:8080

volumes:
  kafka:
  postgres:
