{{- range $name, $application := .Values.applications }}
{{- $this := list $ $name }}
{{- $pod := list $ $name $application }}
{{- $authorities := dict "kafka-ca" (include "countermatch.kafkaCa" $) "postgres-ca" (include "countermatch.postgresCa" $) }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "countermatch.name" $this }}
  labels: {{- include "countermatch.selector" $this | nindent 4 }}
spec:
  {{- if not (and $.Values.keda.enabled (has $name (list "sampler-service" "fitter-service"))) }}
  replicas: {{ $application.replicas }}
  {{- end }}
  selector:
    matchLabels: {{- include "countermatch.selector" $this | nindent 6 }}
  strategy: {rollingUpdate: {maxUnavailable: 0, maxSurge: 1}}
  template:
    metadata: {{- include "countermatch.podMetadata" $pod | nindent 6 }}
    spec:
      {{- include "countermatch.podSpec" $pod | nindent 6 }}
        {{- range $volume, $secret := $authorities }}
        {{- if $secret }}
        - {name: {{ $volume }}, secret: {secretName: {{ $secret }}, items: [{key: ca.crt, path: ca.crt}]}}
        {{- end }}
        {{- end }}
      terminationGracePeriodSeconds: 45
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "countermatch.selector" $this | nindent 14 }}
      containers:
        - name: {{ $name }}
          {{- include "countermatch.container" $pod | nindent 10 }}
            {{- range $volume, $secret := $authorities }}
            {{- if $secret }}
            - {name: {{ $volume }}, mountPath: /etc/{{ $volume }}, readOnly: true}
            {{- end }}
            {{- end }}
          ports:
            - {name: http, containerPort: 8080}
            {{- if eq $name "gateway" }}
            - {name: metrics, containerPort: 9000}
            {{- end }}
          env: {{- include "countermatch.environment" $this | nindent 12 }}
          startupProbe: {httpGet: {path: /q/health/started, port: http}, periodSeconds: 5, failureThreshold: 60}
          readinessProbe: {httpGet: {path: /q/health/ready, port: http}, timeoutSeconds: 5}
          livenessProbe: {httpGet: {path: /q/health/live, port: http}, timeoutSeconds: 10, periodSeconds: 20}
          # Requests still arrive for a moment after a pod is told to stop.
          lifecycle: {preStop: {exec: {command: [sleep, "10"]}}}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ include "countermatch.name" $this }}
spec:
  selector: {{- include "countermatch.selector" $this | nindent 4 }}
  ports: [{name: http, port: 8080, targetPort: http}]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ include "countermatch.name" $this }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "countermatch.selector" $this | nindent 6 }}
{{- end }}
