{{/* An application's environment. Takes a list: the root context and the application's name. */}}
{{- define "countermatch.environment" -}}
{{- $root := first . }}
{{- $name := last . }}
{{- $release := $root.Release.Name }}
{{- $values := $root.Values }}
{{- $kafka := $values.kafka }}
{{- if $values.strimzi.enabled }}
{{- $kafka = dict "bootstrapServers" (printf "%s-kafka-bootstrap:9093" $release) "securityProtocol" "SASL_SSL" "saslMechanism" "SCRAM-SHA-512" }}
{{- else if $values.trial.enabled }}
{{- $kafka = dict "bootstrapServers" (printf "%s-kafka:9092" $release) "securityProtocol" "SASL_PLAINTEXT" "saslMechanism" "PLAIN" }}
{{- end -}}
- {name: QUARKUS_HTTP_PORT, value: "8080"}
- name: COUNTERMATCH_SERVICE_TOKEN
  valueFrom: {secretKeyRef: {name: {{ $release | quote }}, key: service-token}}
- name: COUNTERMATCH_METRICS_TOKEN
  valueFrom: {secretKeyRef: {name: {{ $release | quote }}, key: metrics-token, optional: {{ not $values.monitoring.enabled }}}}
- {name: KAFKA_BOOTSTRAP_SERVERS, value: {{ $kafka.bootstrapServers | quote }}}
- {name: KAFKA_SECURITY_PROTOCOL, value: {{ $kafka.securityProtocol | quote }}}
{{- if hasPrefix "SASL" $kafka.securityProtocol }}
- {name: KAFKA_SASL_MECHANISM, value: {{ $kafka.saslMechanism | quote }}}
- name: KAFKA_SASL_JAAS_CONFIG
  valueFrom: {secretKeyRef: {name: {{ ternary $release (include "countermatch.name" .) $values.trial.enabled | quote }}, key: sasl.jaas.config}}
{{- end }}
{{- if include "countermatch.kafkaCa" $root }}
- {name: KAFKA_SSL_TRUSTSTORE_TYPE, value: PEM}
- {name: KAFKA_SSL_TRUSTSTORE_LOCATION, value: /etc/kafka-ca/ca.crt}
{{- end }}
{{- if eq $name "gateway" }}
- {name: COUNTERMATCH_METRICS_PORT, value: "9000"}
{{- range list "cohort" "sampler" "fitter" }}
- {name: COUNTERMATCH_{{ upper . }}_URL, value: "http://{{ $release }}-{{ . }}-service:8080"}
{{- end }}
- name: COUNTERMATCH_TOKENS
  valueFrom: {secretKeyRef: {name: {{ $release | quote }}, key: tokens, optional: {{ not (empty $values.oidc.issuer) }}}}
{{- if $values.oidc.issuer }}
- {name: COUNTERMATCH_OIDC_ISSUER, value: {{ $values.oidc.issuer | quote }}}
- {name: COUNTERMATCH_OIDC_AUDIENCE, value: {{ required "oidc.audience is needed with an issuer" $values.oidc.audience | quote }}}
- {name: COUNTERMATCH_OIDC_CLIENT_ID, value: {{ $values.oidc.clientId | quote }}}
- {name: COUNTERMATCH_OIDC_ROLES_CLAIM, value: {{ $values.oidc.rolesClaim | quote }}}
{{- end }}
{{- else }}
{{- $database := trimSuffix "-service" $name }}
{{- $postgres := $values.postgres }}
{{- if $values.cloudNativePg.enabled }}
{{- $postgres = dict "host" (printf "%s-postgres-rw" $release) "port" 5432 "sslMode" "verify-full" }}
{{- else if $values.trial.enabled }}
{{- $postgres = dict "host" (printf "%s-postgres" $release) "port" 5432 "sslMode" "disable" }}
{{- end }}
{{- $trust := empty (include "countermatch.postgresCa" $root) | ternary "sslfactory=org.postgresql.ssl.DefaultJavaSSLFactory" "sslrootcert=/etc/postgres-ca/ca.crt" }}
{{- /* Java's own factory checks the certificate whatever the mode. */}}
{{- $trust = hasPrefix "verify" $postgres.sslMode | ternary (printf "&%s" $trust) "" }}
- name: QUARKUS_DATASOURCE_JDBC_URL
  value: "jdbc:postgresql://{{ $postgres.host }}:{{ $postgres.port }}/{{ $database }}?sslmode={{ $postgres.sslMode }}{{ $trust }}"
- {name: QUARKUS_DATASOURCE_JDBC_MAX_SIZE, value: "20"}
{{- range list "username" "password" }}
- name: QUARKUS_DATASOURCE_{{ upper . }}
  {{- if $values.trial.enabled }}
  valueFrom: {secretKeyRef: {name: {{ $release | quote }}, key: postgres-{{ . }}}}
  {{- else }}
  valueFrom: {secretKeyRef: {name: {{ $release }}-{{ $database }}-database, key: {{ . }}}}
  {{- end }}
{{- end }}
{{- end }}
{{- include "countermatch.ownEnvironment" (get $values.applications $name).env }}
{{- end }}
