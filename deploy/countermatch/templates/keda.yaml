{{- if .Values.keda.enabled }}
{{- if not .Values.monitoring.enabled }}
{{- fail "keda.enabled needs monitoring.enabled, since it scales on a Prometheus metric" }}
{{- end }}
{{- /* Kafka's own lag stays near zero however far behind a service is, since consumers only file events into the inbox. */}}
{{- range $name, $metric := dict "sampler-service" "lag" "fitter-service" "unfitted" }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: {{ include "countermatch.name" (list $ $name) }}
spec:
  scaleTargetRef: {name: {{ include "countermatch.name" (list $ $name) }}}
  minReplicaCount: {{ (get $.Values.applications $name).replicas }}
  maxReplicaCount: {{ $.Values.keda.maxReplicas }}
  triggers:
    - type: prometheus
      metadata:
        serverAddress: {{ $.Values.keda.prometheus }}
        query: max(countermatch_{{ $metric }}_revisions{job="{{ $.Release.Namespace }}/{{ $.Release.Name }}",stage="{{ $name }}"})
        threshold: {{ $.Values.keda.revisionsPerReplica | quote }}
{{- end }}
{{- end }}
