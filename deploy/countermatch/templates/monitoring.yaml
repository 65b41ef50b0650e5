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
  podMetricsEndpoints:
    - port: http
      path: /q/metrics
      authorization: {credentials: {name: {{ .Release.Name | quote }}, key: metrics-token}}
      relabelings: [{action: drop, sourceLabels: [__meta_kubernetes_pod_container_name], regex: gateway}]
    - port: metrics
      path: /q/metrics
      authorization: {credentials: {name: {{ .Release.Name | quote }}, key: metrics-token}}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ .Release.Name }}-grafana
  labels: {{ toJson .Values.monitoring.dashboardLabels }}
data:
  {{ .Release.Name }}-countermatch.json: {{ .Files.Get "grafana.json" | quote }}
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
          # A service that cannot reach its database reports NaN, which is not at least 0.
          expr: (count(count by (stage) (countermatch_revisions{ {{- $job -}} } >= 0 or countermatch_listeners{ {{- $job -}} })) or vector(0)) < 4
          for: 5m
          labels: {severity: critical}
          annotations: {summary: One of the four applications has no replica that works}
        - alert: CountermatchStudyStopped
          expr: max by (stage) (countermatch_stopped_studies{ {{- $job -}} } > 0 or countermatch_failed_refits{ {{- $job -}} } > 0)
          for: 5m
          labels: {severity: critical}
          annotations: {summary: A study's next revision or refit keeps failing}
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
        - alert: CountermatchWorkerStuck
          expr: max by (stage) (countermatch_longest_job_seconds{ {{- $job -}} }) > 1800
          labels: {severity: warning}
          annotations: {summary: One revision or refit has taken half an hour}
        - alert: CountermatchFeedStuck
          expr: max(countermatch_feed_wait_seconds{ {{- $job -}} }) > 900
          labels: {severity: critical}
          annotations: {summary: A record of the registry feed has waited for a quarter of an hour}
        - alert: CountermatchRequestsFailing
          expr: >-
            sum(rate(countermatch_requests_seconds_count{ {{- $job -}} ,status=~"5.."}[5m]))
            > 0.05 * sum(rate(countermatch_requests_seconds_count{ {{- $job -}} }[5m]))
          for: 10m
          labels: {severity: critical}
          annotations: {summary: More than one request in twenty fails at the gateway}
        - alert: CountermatchErasureStuck
          expr: max(countermatch_pending_deletions{ {{- $job -}} }) > 0
          for: 30m
          labels: {severity: warning}
          annotations: {summary: Erased data has not been deleted from Kafka}
        - alert: CountermatchDeadLetters
          expr: sum(increase(countermatch_dead_letters_total{ {{- $job -}} }[1h])) > 0
          labels: {severity: warning}
          annotations: {summary: Records of the registry feed were refused}
{{- end }}
