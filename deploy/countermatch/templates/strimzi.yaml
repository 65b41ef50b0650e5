{{- if .Values.strimzi.enabled }}
apiVersion: kafka.strimzi.io/v1
kind: Kafka
metadata:
  name: {{ .Release.Name }}
  annotations: {helm.sh/resource-policy: keep}
spec:
  kafka:
    listeners:
      - {name: tls, port: 9093, type: internal, tls: true, authentication: {type: scram-sha-512}}
    authorization: {type: simple}
    config:
      auto.create.topics.enable: false
      default.replication.factor: 3
      min.insync.replicas: 2
      offsets.topic.replication.factor: 3
  entityOperator: {topicOperator: {}, userOperator: {}}
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaNodePool
metadata:
  name: {{ .Release.Name }}
  labels: {strimzi.io/cluster: {{ .Release.Name }}}
  annotations: {helm.sh/resource-policy: keep}
spec:
  replicas: 3
  roles: [controller, broker]
  storage: {type: persistent-claim, size: {{ .Values.strimzi.storage }}, deleteClaim: false}
{{- range list "cohort-events" "sampled-sets" "estimates" "erasures" "registry-feed" "registry-feed.dead-letters" }}
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata:
  name: {{ $.Release.Name }}-{{ . }}
  labels: {strimzi.io/cluster: {{ $.Release.Name }}}
  annotations: {helm.sh/resource-policy: keep}
spec:
  topicName: countermatch.{{ . }}
  partitions: 6
  replicas: 3
  config:
    cleanup.policy: {{ has . (list "estimates" "erasures") | ternary "compact" "delete" }}
    retention.ms: "2592000000"
    segment.ms: "86400000"
    {{- if eq . "registry-feed" }}
    message.timestamp.type: LogAppendTime
    {{- end }}
{{- end }}
{{- $grants := dict
  "cohort-service" (dict "Read" (list "registry-feed" "registry-feed.dead-letters" "erasures") "Write" (list "cohort-events" "registry-feed.dead-letters" "erasures") "Delete" (list "registry-feed.dead-letters"))
  "sampler-service" (dict "Read" (list "cohort-events") "Write" (list "sampled-sets") "Delete" (list "cohort-events"))
  "fitter-service" (dict "Read" (list "sampled-sets" "estimates") "Write" (list "estimates") "Delete" (list "sampled-sets"))
  "gateway" (dict "Read" (list "estimates")) }}
{{- range concat .Values.strimzi.registries .Values.strimzi.dashboards }}
{{- if hasKey $grants . }}{{ fail (printf "the Kafka user %s is named twice, or like an application" .) }}{{ end }}
{{- $_ := set $grants . (has . $.Values.strimzi.registries | ternary (dict "Read" (list "registry-feed.dead-letters") "Write" (list "registry-feed")) (dict "Read" (list "estimates"))) }}
{{- end }}
{{- range $name, $operations := $grants }}
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaUser
metadata:
  name: {{ include "countermatch.name" (list $ $name) }}
  labels: {strimzi.io/cluster: {{ $.Release.Name }}}
spec:
  authentication: {type: scram-sha-512}
  authorization:
    type: simple
    acls:
      - resource: {type: group, name: countermatch.{{ $name }}, patternType: prefix}
        operations: [Read]
      {{- range $operation, $topics := $operations }}
      {{- range $topics }}
      - resource: {type: topic, name: countermatch.{{ . }}}
        operations: [{{ $operation }}, Describe]
      {{- end }}
      {{- end }}
{{- end }}
{{- end }}
