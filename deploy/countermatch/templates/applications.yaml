{{- range $name, $application := .Values.applications }}
{{- $this := list $ $name }}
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
  template:
    metadata:
      labels: {{- include "countermatch.selector" $this | nindent 8 }}
    spec:
      automountServiceAccountToken: false
      # Kubernetes would otherwise set COUNTERMATCH_* variables of its own, which a service reads as settings.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      imagePullSecrets: {{ toJson $.Values.image.pullSecrets }}
      securityContext: {runAsNonRoot: true, runAsUser: 10001, runAsGroup: 10001, seccompProfile: {type: RuntimeDefault}}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "countermatch.selector" $this | nindent 14 }}
      containers:
        - name: {{ $name }}
          image: "{{ $.Values.image.repository }}/{{ $name }}:{{ $.Values.image.tag | default $.Chart.AppVersion }}"
          ports:
            - {name: http, containerPort: 8080}
            {{- if eq $name "gateway" }}
            - {name: metrics, containerPort: 9000}
            {{- end }}
          env: {{- include "countermatch.environment" $this | nindent 12 }}
          resources: {{ toJson $application.resources }}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          startupProbe: {httpGet: {path: /q/health/started, port: http}, periodSeconds: 5, failureThreshold: 60}
          readinessProbe: {httpGet: {path: /q/health/ready, port: http}, timeoutSeconds: 5}
          livenessProbe: {httpGet: {path: /q/health/live, port: http}, timeoutSeconds: 10, periodSeconds: 20}
          # Requests still arrive for a moment after a pod is told to stop.
          lifecycle: {preStop: {exec: {command: [sleep, "5"]}}}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            {{- range $volume, $secret := $authorities }}
            {{- if $secret }}
            - {name: {{ $volume }}, mountPath: /etc/{{ $volume }}, readOnly: true}
            {{- end }}
            {{- end }}
      volumes:
        - {name: tmp, emptyDir: {}}
        {{- range $volume, $secret := $authorities }}
        {{- if $secret }}
        - {name: {{ $volume }}, secret: {secretName: {{ $secret }}, items: [{key: ca.crt, path: ca.crt}]}}
        {{- end }}
        {{- end }}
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
