{{- if .Values.trial.enabled }}
{{- if or .Values.strimzi.enabled .Values.cloudNativePg.enabled }}
{{- fail "a trial has its own Kafka and PostgreSQL, so turn off either trial, or strimzi and cloudNativePg" }}
{{- end }}
{{- $stored := (lookup "v1" "Secret" .Release.Namespace .Release.Name).data | default dict }}
{{- $secrets := dict "postgres-username" "countermatch" }}
{{- range list "admin-token" "service-token" "metrics-token" "kafka-password" "postgres-password" }}
{{- $_ := set $secrets . (get $stored . | b64dec | default (randAlphaNum 40)) }}
{{- end }}
{{- $_ := set $secrets "tokens" (dict "admin" (dict "token" (get $secrets "admin-token") "roles" (list "admin")) | toJson) }}
{{- $_ = set $secrets "sasl.jaas.config" (printf "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"countermatch\" password=\"%s\";" (get $secrets "kafka-password")) }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ .Release.Name | quote }}
  # The volumes outlast the release, and are of no use without their passwords.
  annotations: {helm.sh/resource-policy: keep}
data:
  {{- range $key, $value := $secrets }}
  {{ $key }}: {{ b64enc $value }}
  {{- end }}
{{- range $name, $port := dict "kafka" 9092 "postgres" 5432 }}
{{- $this := list $ $name }}
{{- /* PostgreSQL runs only as a user who has a name. */}}
{{- $nobody := dict "runAsUser" 65534 "runAsGroup" 65534 "fsGroup" 65534 "fsGroupChangePolicy" "OnRootMismatch" }}
{{- $pod := append $this (dict "image" "cli" "pod" $.Values.trial.pod "resources" $.Values.trial.resources "securityContext" $nobody) }}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ include "countermatch.name" $this }}
  labels: {{- include "countermatch.selector" $this | nindent 4 }}
spec:
  serviceName: {{ include "countermatch.name" $this }}
  selector:
    matchLabels: {{- include "countermatch.selector" $this | nindent 6 }}
  template:
    metadata: {{- include "countermatch.podMetadata" $pod | nindent 6 }}
    spec:
      {{- include "countermatch.podSpec" $pod | nindent 6 }}
      containers:
        - name: {{ $name }}
          {{- include "countermatch.container" $pod | nindent 10 }}
            - {name: data, mountPath: /data}
          command: [java, -Xmx128m, "-XX:TieredStopAtLevel=1", -jar, /app/countermatch.jar]
          args: [store, {{ $name }}, --data=/data/store, --host={{ include "countermatch.name" $this }}, --port={{ $port }}]
          env:
            - name: COUNTERMATCH_STORE_PASSWORD
              valueFrom: {secretKeyRef: {name: {{ $.Release.Name | quote }}, key: {{ $name }}-password}}
          ports: [{name: {{ $name }}, containerPort: {{ $port }}}]
          readinessProbe: {tcpSocket: {port: {{ $name }}}, periodSeconds: 3}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with $.Values.trial.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources: {requests: {storage: {{ $.Values.trial.storage }}}}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ include "countermatch.name" $this }}
spec:
  selector: {{- include "countermatch.selector" $this | nindent 4 }}
  ports: [{name: {{ $name }}, port: {{ $port }}}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "countermatch.name" $this }}
spec:
  podSelector:
    matchLabels: {{- include "countermatch.selector" $this | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - from: [{podSelector: {matchLabels: {app.kubernetes.io/name: countermatch}}}]
{{- end }}
{{- end }}
