{{- if .Values.monitoring.enabled }}
{{- $job := printf "job=\"%s/%s\"" .Release.Namespace .Release.Name }}
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ .Release.Name }}
  labels: {{ toJson .Values.monitoring.labels }}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: countermatch, app.kubernetes.io/instance: {{ .Release.Name | quote }}}
    matchExpressions: [{key: app.kubernetes.io/component, operator: NotIn, values: [gateway]}]
  podMetricsEndpoints: [{port: http, path: /q/metrics}]
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ .Release.Name }}
  labels: {{ toJson .Values.monitoring.labels }}
spec:
  groups:
    - name: countermatch
      rules:
        - alert: CountermatchServiceDown
          expr: (count(count by (stage) (countermatch_revisions{ {{- $job -}} })) or vector(0)) < 3
          for: 5m
          labels: {severity: critical}
          annotations: {summary: One of the three services has no replica that reports}
        - alert: CountermatchStudyStopped
          expr: max by (stage) (countermatch_stopped_studies{ {{- $job -}} }) > 0
          for: 5m
          labels: {severity: critical}
          annotations: {summary: A study's next revision cannot be applied}
        - alert: CountermatchOutboxStuck
          expr: min by (stage) (min_over_time(countermatch_outbox_depth{ {{- $job -}} }[15m])) > 0
          for: 5m
          labels: {severity: critical}
          annotations: {summary: Events are not reaching Kafka}
        - alert: CountermatchMessageSetAside
          expr: max by (stage) (countermatch_set_aside{ {{- $job -}} }) > 0
          labels: {severity: warning}
          annotations: {summary: A message was too large for the broker}
        - alert: CountermatchFallingBehind
          expr: >-
            max(countermatch_revisions{ {{- $job -}} ,stage="cohort-service"} offset 30m)
            > max(countermatch_revisions{ {{- $job -}} ,stage="fitter-service"})
            - max(countermatch_unfitted_revisions{ {{- $job -}} })
          for: 35m
          labels: {severity: warning}
          annotations: {summary: The estimates are not keeping up with the registry}
        - alert: CountermatchDeadLetters
          expr: sum(increase(countermatch_dead_letters_total{ {{- $job -}} }[1h])) > 0
          labels: {severity: warning}
          annotations: {summary: Records of the registry feed were refused}
{{- end }}
